var y;
varexo e;
paramters rho; // error: Did you mean 'parameters'?
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
