var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
varobs y;
stoch_simul(order=1);
heteroskedastic_shocks; // refusal: heteroskedastic_shocks
var e; periods 1; scales 2;
end;
estimation(datafile=d);
