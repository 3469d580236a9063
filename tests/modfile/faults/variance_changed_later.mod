var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
varobs y;
shocks; var e = 1; end;
stoch_simul(order=1);
shocks;
var e = 2; // refusal: the variance of 'e' changes between
end;
estimation(datafile=d);
