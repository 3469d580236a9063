// Assignments as Dynare and as MATLAB read them.
var y;
varexo e;
parameters rho minus_power signed_power left_power untouched from_copy looped chosen indexed direct
    fortran functions caught;
rho = 0.5;
minus_power = -2^2;
signed_power = 2^-rho^2*3;
h = 2^3^2 + 2^-rho^2;
left_power = h;

untouched = 1;
h = 0; untouched = 7;
h = untouched + 1;
from_copy = h + untouched;

total = 0;
for i = 1:10
    if mod(i, 2) == 0, continue; end
    if i > 7 break; end
    total = total + i;
end
while total < 40, total = 2*total; end
set_param_value('looped', total);

regime = 'peg';
switch regime
    case 'float'
        chosen = 1;
    case {'band', 'peg'}
        chosen = 2;
    otherwise
        chosen = 3;
end
if rho > 0.9
    caught = 1;
elseif ~strcmp(regime, 'float') && rho ~= 1
    caught = 2;
else
    caught = 3;
end

weights = [1 -2, 3 - 1 ...
    4
    5 6 7 8]';
par.scale = sum(weights(:, 1)) / numel(weights);
indexed = weights(2, 1) + weights(7);
h = par.scale;
M_.params(strmatch('direct', M_.param_names, 'exact')) = h * M_.params(1);
fortran = 1d-3*rho + 2.5D+1*rho + 1. + .5e1;
functions = LN(2) + log10(50) + normcdf(1, 0.5, 2) + max(rho, 2) + round(-2.5) + pi + (rho < 1) + mod(-5, 3);

model(linear);
y = rho*y(-1) + e;
end;
shocks; var e; stderr rho/5; end;
disp('a % sign; and // slashes')
stoch_simul(order=1, irf=0, noprint);
