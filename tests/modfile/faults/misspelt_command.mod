var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
stoch_simull(order=1); // error: Did you mean 'stoch_simul'?
