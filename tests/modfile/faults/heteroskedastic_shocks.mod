var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
varobs y;
stoch_simul(order=1);
heteroskedastic_shocks; // refusal: a scale and a value in period 2
var e; periods 2; scales 2;
var e; periods 2; values 3;
end;
estimation(datafile=d, heteroskedastic_filter);
