var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
h = 1; rho = 0.9; // notice: leaves the parameter 'rho' as it was
stoch_simul(order=1);
