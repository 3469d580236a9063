var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
x = fminsearch(@(x) x - 1, 0); // error: The parameter 'rho' needs this
rho = x;
stoch_simul(order=1);
