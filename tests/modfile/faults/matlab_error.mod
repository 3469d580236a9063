var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
if rho < 1
    error('too small'); // error: stops itself
end
stoch_simul(order=1);
