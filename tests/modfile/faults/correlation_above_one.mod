var y;
varexo e u;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e + u;
end;
shocks;
corr e, u = 2; // error: outside -1 to 1
end;
