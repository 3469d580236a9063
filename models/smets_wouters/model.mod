// Smets and Wouters (2007), "Shocks and Frictions in US Business Cycles: A Bayesian DSGE Approach",
// American Economic Review 97(3), 586-606. Equation tags carry the paper's numbers.
// Variables are per cent deviations from the balanced growth path; rates are quarterly.
// README.md lists where this file departs from the printed equations.

var
    y           ${y}$               (long_name='Output')
    c           ${c}$               (long_name='Consumption')
    invest      ${i}$               (long_name='Investment')
    q           ${q}$               (long_name='Value of capital')
    k_used      ${k^s}$             (long_name='Capital services')
    k           ${k}$               (long_name='Installed capital')
    z           ${z}$               (long_name='Capital utilisation')
    rk          ${r^k}$             (long_name='Rental rate of capital')
    l           ${l}$               (long_name='Hours worked')
    w           ${w}$               (long_name='Real wage')
    markup_p    ${\mu^p}$           (long_name='Price mark-up')
    markup_w    ${\mu^w}$           (long_name='Wage mark-up')
    pi          ${\pi}$             (long_name='Inflation')
    r           ${r}$               (long_name='Nominal interest rate')

    y_flex      ${y^p}$             (long_name='Potential output')
    c_flex      ${c^p}$             (long_name='Consumption, flexible economy')
    invest_flex ${i^p}$             (long_name='Investment, flexible economy')
    q_flex      ${q^p}$             (long_name='Value of capital, flexible economy')
    k_used_flex ${k^{s,p}}$         (long_name='Capital services, flexible economy')
    k_flex      ${k^p}$             (long_name='Installed capital, flexible economy')
    z_flex      ${z^p}$             (long_name='Capital utilisation, flexible economy')
    rk_flex     ${r^{k,p}}$         (long_name='Rental rate of capital, flexible economy')
    l_flex      ${l^p}$             (long_name='Hours worked, flexible economy')
    w_flex      ${w^p}$             (long_name='Real wage, flexible economy')
    r_flex      ${r^p}$             (long_name='Real interest rate, flexible economy')

    eps_a       ${\varepsilon^a}$   (long_name='Total factor productivity')
    eps_b       ${\varepsilon^b}$   (long_name='Risk premium disturbance, in units of consumption')
    eps_g       ${\varepsilon^g}$   (long_name='Exogenous spending')
    eps_i       ${\varepsilon^i}$   (long_name='Investment-specific technology')
    eps_r       ${\varepsilon^r}$   (long_name='Monetary policy disturbance')
    eps_p       ${\varepsilon^p}$   (long_name='Price mark-up disturbance')
    eps_w       ${\varepsilon^w}$   (long_name='Wage mark-up disturbance')
    ma_p        ${m^p}$             (long_name='Moving-average term of the price mark-up disturbance')
    ma_w        ${m^w}$             (long_name='Moving-average term of the wage mark-up disturbance')

    gdp_growth         ${dlGDP}$    (long_name='Growth of real GDP per head')
    consumption_growth ${dlCONS}$   (long_name='Growth of real consumption per head')
    investment_growth  ${dlINV}$    (long_name='Growth of real investment per head')
    wage_growth        ${dlWAG}$    (long_name='Growth of the real wage')
    hours              ${lHOURS}$   (long_name='Log hours per head')
    inflation          ${dlP}$      (long_name='GDP deflator inflation')
    fed_funds_rate     ${FEDFUNDS}$ (long_name='Federal funds rate, per quarter')
;

varexo
    e_a ${\eta^a}$ (long_name='Productivity shock')
    e_b ${\eta^b}$ (long_name='Risk premium shock')
    e_g ${\eta^g}$ (long_name='Exogenous spending shock')
    e_i ${\eta^i}$ (long_name='Investment shock')
    e_R ${\eta^r}$ (long_name='Monetary policy shock')
    e_p ${\eta^p}$ (long_name='Price mark-up shock')
    e_w ${\eta^w}$ (long_name='Wage mark-up shock')
;

parameters
    delta           ${\delta}$              (long_name='Depreciation rate')
    g_y             ${g_y}$                 (long_name='Share of exogenous spending in output')
    phi_w           ${\phi_w}$              (long_name='Gross steady-state wage mark-up')
    kimball_p       ${\varepsilon_p}$       (long_name='Curvature of the goods aggregator')
    kimball_w       ${\varepsilon_w}$       (long_name='Curvature of the labour aggregator')

    adjustment_cost ${\varphi}$             (long_name='Elasticity of the investment adjustment cost')
    sigma_c         ${\sigma_c}$            (long_name='Inverse elasticity of intertemporal substitution')
    habit           ${\lambda}$             (long_name='External habit in consumption')
    xi_w            ${\xi_w}$               (long_name='Calvo probability, wages')
    sigma_l         ${\sigma_l}$            (long_name='Inverse elasticity of labour supply')
    xi_p            ${\xi_p}$               (long_name='Calvo probability, prices')
    iota_w          ${\iota_w}$             (long_name='Indexation of wages')
    iota_p          ${\iota_p}$             (long_name='Indexation of prices')
    psi             ${\psi}$                (long_name='Cost of varying utilisation, from 0 to 1')
    phi_p           ${\phi_p}$              (long_name='One plus the share of fixed costs in production')
    r_pi            ${r_\pi}$               (long_name='Policy response to inflation')
    smoothing       ${\rho}$                (long_name='Interest rate smoothing')
    r_y             ${r_y}$                 (long_name='Policy response to the output gap')
    r_dy            ${r_{\Delta y}}$        (long_name='Policy response to the change in the output gap')
    pi_bar          ${\bar\pi}$             (long_name='Steady-state inflation')
    discount_rate   ${100(\beta^{-1}-1)}$   (long_name='Rate of time preference')
    l_bar           ${\bar l}$              (long_name='Steady-state log hours')
    gamma_bar       ${\bar\gamma}$          (long_name='Trend growth')
    alpha           ${\alpha}$              (long_name='Share of capital in production')

    rho_a           ${\rho_a}$              (long_name='Persistence of productivity')
    rho_b           ${\rho_b}$              (long_name='Persistence of the risk premium')
    rho_g           ${\rho_g}$              (long_name='Persistence of exogenous spending')
    rho_i           ${\rho_i}$              (long_name='Persistence of investment-specific technology')
    rho_r           ${\rho_r}$              (long_name='Persistence of the monetary policy disturbance')
    rho_p           ${\rho_p}$              (long_name='Persistence of the price mark-up disturbance')
    rho_w           ${\rho_w}$              (long_name='Persistence of the wage mark-up disturbance')
    mu_p            ${\mu_p}$               (long_name='Moving-average coefficient, price mark-up')
    mu_w            ${\mu_w}$               (long_name='Moving-average coefficient, wage mark-up')
    rho_ga          ${\rho_{ga}}$           (long_name='Response of spending to the productivity shock')
;

// Fixed in the paper
delta     = 0.025;
g_y       = 0.18;
phi_w     = 1.5;
kimball_p = 10;
kimball_w = 10;

// Table 1A, posterior mode
adjustment_cost = 5.48;
sigma_c         = 1.39;
habit           = 0.71;
xi_w            = 0.73;
sigma_l         = 1.92;
xi_p            = 0.65;
iota_w          = 0.59;
iota_p          = 0.22;
psi             = 0.54;
phi_p           = 1.61;
r_pi            = 2.03;
smoothing       = 0.81;
r_y             = 0.08;
r_dy            = 0.22;
pi_bar          = 0.81;
discount_rate   = 0.16;
l_bar           = -0.1;
gamma_bar       = 0.43;
alpha           = 0.19;

// Table 1B, posterior mode
rho_a  = 0.95;
rho_b  = 0.18;
rho_g  = 0.97;
rho_i  = 0.71;
rho_r  = 0.12;
rho_p  = 0.90;
rho_w  = 0.97;
mu_p   = 0.74;
mu_w   = 0.88;
rho_ga = 0.52;

model(linear);
    // Balanced growth path. The gross price mark-up equals phi_p, since profits are zero.
    # gamma = 1 + gamma_bar/100;
    # beta = 1/(1 + discount_rate/100);
    # real_rate_ss = gamma^sigma_c/beta;
    # discount = beta*gamma^(1 - sigma_c);
    # rk_ss = real_rate_ss - 1 + delta;
    # k_y = alpha/rk_ss;
    # i_y = (gamma - 1 + delta)*k_y;
    # c_y = 1 - g_y - i_y;
    # z_y = rk_ss*k_y;
    # wage_bill_c = (1 - alpha)/(phi_w*c_y);
    # r_bar = 100*((1 + pi_bar/100)*real_rate_ss - 1);

    // Coefficients, named as in the paper
    # h = habit/gamma;
    # c1 = h/(1 + h);
    # c2 = (sigma_c - 1)*wage_bill_c/(sigma_c*(1 + h));
    # c3 = (1 - h)/(sigma_c*(1 + h));
    # i1 = 1/(1 + discount);
    # i2 = i1/(gamma^2*adjustment_cost);
    # q1 = (1 - delta)/real_rate_ss;
    # z1 = (1 - psi)/psi;
    # k1 = (1 - delta)/gamma;
    # k2 = (1 - k1)*gamma^2*adjustment_cost;
    # pi1 = iota_p/(1 + discount*iota_p);
    # pi2 = discount/(1 + discount*iota_p);
    # pi3 = (1 - discount*xi_p)*(1 - xi_p)/((1 + discount*iota_p)*xi_p*((phi_p - 1)*kimball_p + 1));
    # w1 = 1/(1 + discount);
    # w2 = w1*(1 + discount*iota_w);
    # w3 = w1*iota_w;
    # w4 = w1*(1 - discount*xi_w)*(1 - xi_w)/(xi_w*((phi_w - 1)*kimball_w + 1));

    // The economy with sticky prices and wages

    [name='(1) Resource constraint']
    y = c_y*c + i_y*invest + z_y*z + eps_g;

    [name='(2) Consumption']
    c = c1*c(-1) + (1 - c1)*c(+1) + c2*(l - l(+1)) - c3*(r - pi(+1)) + eps_b;

    [name='(3) Investment']
    invest = i1*invest(-1) + (1 - i1)*invest(+1) + i2*q + eps_i;

    [name='(4) Value of capital']
    q = q1*q(+1) + (1 - q1)*rk(+1) - (r - pi(+1)) + eps_b/c3;

    [name='(5) Production']
    y = phi_p*(alpha*k_used + (1 - alpha)*l + eps_a);

    [name='(6) Capital services']
    k_used = k(-1) + z;

    [name='(7) Utilisation']
    z = z1*rk;

    [name='(8) Capital accumulation']
    k = k1*k(-1) + (1 - k1)*invest + k2*eps_i;

    [name='(9) Price mark-up']
    markup_p = alpha*(k_used - l) + eps_a - w;

    [name='(10) Phillips curve']
    pi = pi1*pi(-1) + pi2*pi(+1) - pi3*markup_p + eps_p;

    [name='(11) Rental rate']
    rk = w - (k_used - l);

    [name='(12) Wage mark-up']
    markup_w = w - (sigma_l*l + (c - h*c(-1))/(1 - h));

    [name='(13) Wage setting']
    w = w1*w(-1) + (1 - w1)*(w(+1) + pi(+1)) - w2*pi + w3*pi(-1) - w4*markup_w + eps_w;

    [name='(14) Policy rule']
    r = smoothing*r(-1) + (1 - smoothing)*(r_pi*pi + r_y*(y - y_flex))
        + r_dy*((y - y_flex) - (y(-1) - y_flex(-1))) + eps_r;

    // The same economy with constant mark-ups, which defines potential output

    [name='(1) Resource constraint, flexible']
    y_flex = c_y*c_flex + i_y*invest_flex + z_y*z_flex + eps_g;

    [name='(2) Consumption, flexible']
    c_flex = c1*c_flex(-1) + (1 - c1)*c_flex(+1) + c2*(l_flex - l_flex(+1)) - c3*r_flex + eps_b;

    [name='(3) Investment, flexible']
    invest_flex = i1*invest_flex(-1) + (1 - i1)*invest_flex(+1) + i2*q_flex + eps_i;

    [name='(4) Value of capital, flexible']
    q_flex = q1*q_flex(+1) + (1 - q1)*rk_flex(+1) - r_flex + eps_b/c3;

    [name='(5) Production, flexible']
    y_flex = phi_p*(alpha*k_used_flex + (1 - alpha)*l_flex + eps_a);

    [name='(6) Capital services, flexible']
    k_used_flex = k_flex(-1) + z_flex;

    [name='(7) Utilisation, flexible']
    z_flex = z1*rk_flex;

    [name='(8) Capital accumulation, flexible']
    k_flex = k1*k_flex(-1) + (1 - k1)*invest_flex + k2*eps_i;

    [name='(9) Labour demand, flexible']
    w_flex = alpha*(k_used_flex - l_flex) + eps_a;

    [name='(11) Rental rate, flexible']
    rk_flex = w_flex - (k_used_flex - l_flex);

    [name='(12) Labour supply, flexible']
    w_flex = sigma_l*l_flex + (c_flex - h*c_flex(-1))/(1 - h);

    // Disturbances

    [name='Productivity']
    eps_a = rho_a*eps_a(-1) + e_a;

    [name='Risk premium']
    eps_b = rho_b*eps_b(-1) + e_b;

    [name='Exogenous spending']
    eps_g = rho_g*eps_g(-1) + e_g + rho_ga*e_a;

    [name='Investment-specific technology']
    eps_i = rho_i*eps_i(-1) + e_i;

    [name='Monetary policy disturbance']
    eps_r = rho_r*eps_r(-1) + e_R;

    [name='Price mark-up disturbance']
    eps_p = rho_p*eps_p(-1) + ma_p - mu_p*ma_p(-1);

    [name='Price mark-up innovation']
    ma_p = e_p;

    [name='Wage mark-up disturbance']
    eps_w = rho_w*eps_w(-1) + ma_w - mu_w*ma_w(-1);

    [name='Wage mark-up innovation']
    ma_w = e_w;

    // Measurement

    [name='(15) Observed GDP growth']
    gdp_growth = gamma_bar + y - y(-1);

    [name='(15) Observed consumption growth']
    consumption_growth = gamma_bar + c - c(-1);

    [name='(15) Observed investment growth']
    investment_growth = gamma_bar + invest - invest(-1);

    [name='(15) Observed wage growth']
    wage_growth = gamma_bar + w - w(-1);

    [name='(15) Observed hours']
    hours = l_bar + l;

    [name='(15) Observed inflation']
    inflation = pi_bar + pi;

    [name='(15) Observed interest rate']
    fed_funds_rate = r_bar + r;
end;

// Table 1B, posterior mode
shocks;
    var e_a; stderr 0.45;
    var e_b; stderr 0.24;
    var e_g; stderr 0.52;
    var e_i; stderr 0.45;
    var e_R; stderr 0.24;
    var e_p; stderr 0.14;
    var e_w; stderr 0.24;
end;

varobs gdp_growth consumption_growth investment_growth wage_growth hours inflation fed_funds_rate;

// Tables 1A and 1B: distribution, mean, standard deviation
estimated_params;
    adjustment_cost, normal_pdf,    4,     1.5;
    sigma_c,         normal_pdf,    1.5,   0.375;
    habit,           beta_pdf,      0.7,   0.1;
    xi_w,            beta_pdf,      0.5,   0.1;
    sigma_l,         normal_pdf,    2,     0.75;
    xi_p,            beta_pdf,      0.5,   0.1;
    iota_w,          beta_pdf,      0.5,   0.15;
    iota_p,          beta_pdf,      0.5,   0.15;
    psi,             beta_pdf,      0.5,   0.15;
    phi_p,           normal_pdf,    1.25,  0.125;
    r_pi,            normal_pdf,    1.5,   0.25;
    smoothing,       beta_pdf,      0.75,  0.1;
    r_y,             normal_pdf,    0.125, 0.05;
    r_dy,            normal_pdf,    0.125, 0.05;
    pi_bar,          gamma_pdf,     0.625, 0.1;
    discount_rate,   gamma_pdf,     0.25,  0.1;
    l_bar,           normal_pdf,    0,     2;
    gamma_bar,       normal_pdf,    0.4,   0.1;
    alpha,           normal_pdf,    0.3,   0.05;

    rho_a,           beta_pdf,      0.5,   0.2;
    rho_b,           beta_pdf,      0.5,   0.2;
    rho_g,           beta_pdf,      0.5,   0.2;
    rho_i,           beta_pdf,      0.5,   0.2;
    rho_r,           beta_pdf,      0.5,   0.2;
    rho_p,           beta_pdf,      0.5,   0.2;
    rho_w,           beta_pdf,      0.5,   0.2;
    mu_p,            beta_pdf,      0.5,   0.2;
    mu_w,            beta_pdf,      0.5,   0.2;
    rho_ga,          normal_pdf,    0.5,   0.25;

    stderr e_a,      inv_gamma_pdf, 0.1,   2;
    stderr e_b,      inv_gamma_pdf, 0.1,   2;
    stderr e_g,      inv_gamma_pdf, 0.1,   2;
    stderr e_i,      inv_gamma_pdf, 0.1,   2;
    stderr e_R,      inv_gamma_pdf, 0.1,   2;
    stderr e_p,      inv_gamma_pdf, 0.1,   2;
    stderr e_w,      inv_gamma_pdf, 0.1,   2;
end;
