var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
try // error: whether this `try` meets an error
    h = other();
    rho = 0.1;
catch
    rho = 0.2;
end
stoch_simul(order=1);
