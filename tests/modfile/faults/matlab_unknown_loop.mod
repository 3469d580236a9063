var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
x = 0;
for i = 1:other // error: depends on `for i = 1:other`
    x = x + 0.1;
end
rho = x;
stoch_simul(order=1);
