var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
varobs y;
data(series=ts); // refusal: the data option series=ts is not supported
estimation;
