var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
steady_state_model;
[y, rho] = 2*rho; // error: only a MATLAB function can give several results
end;
