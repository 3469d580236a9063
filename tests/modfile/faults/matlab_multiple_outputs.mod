var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
x = 1;
[x, z] = eig(2); // error: 'eig'
rho = x;
stoch_simul(order=1);
