var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
osr_params rho;
osr; // error: osr is not supported
stoch_simul(order=1);
