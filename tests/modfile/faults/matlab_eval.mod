var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
x = eval('set_param_value(''rho'', 1)'); // error: 'eval'
stoch_simul(order=1);
