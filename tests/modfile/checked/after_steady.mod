// What `steady` computes is there for the statements after it.
var y;
varexo e;
parameters level scale share;
level = 4;
model;
y = scale*level + 0.5*(y(-1) - scale*level) + e;
end;
steady_state_model;
root = sqrt(level);
scale = 1/root;
y = root;
end;
steady;
share = y/level;
shocks; var e; stderr scale/10; end;
stoch_simul(order=1, irf=0, noprint);
