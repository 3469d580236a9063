var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
steady; // error: only found on solving
rho = y/2;
stoch_simul(order=1);
