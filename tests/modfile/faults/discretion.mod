var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
discretionary_policy(instruments=(y)); // error: discretionary_policy is not supported
