var y;
varexo e;
parameters rho; // notice: while 'rhoo'
rhoo = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
