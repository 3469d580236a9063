var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
if exist('other') // error: depends on `if exist('other')`
    rho = 0.9;
end
stoch_simul(order=1);
