var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
varobs y;
rho.prior(shape=beta, mean=0.5, stdev=0.1); // refusal: rho.prior
estimation(datafile=d);
