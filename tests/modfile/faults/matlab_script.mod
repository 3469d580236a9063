var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
my_calibration; // error: 'my_calibration'
stoch_simul(order=1);
