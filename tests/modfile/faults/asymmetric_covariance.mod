var y;
varexo e u;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e + u;
end;
M_.Sigma_e(1, 2) = 0.1; // error: not symmetric
