var y;
varexo e;
parameters rho;
rho = 0.5;
model(linear);
y = rho*y(-1) + e;
end;
varobs y;
shocks;
var e; stderr rho; // refusal: 'rho' is estimated
end;
estimated_params;
rho, 0.5;
end;
