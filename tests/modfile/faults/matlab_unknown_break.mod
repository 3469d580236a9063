var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
for i = 1:3
    if rand > 0.5 // error: depends on `if rand > 0.5`
        break
    end
    rho = i/10;
end
stoch_simul(order=1);
