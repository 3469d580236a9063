// Paetz and Gupta (2014), "Stock price dynamics and the business cycle in an estimated DSGE model for
// South Africa", WiSo-HH Working Paper 18. Equation tags carry the paper's numbers.
// Variables are per cent deviations from the steady state; rates are quarterly. README.md explains the switches.
//
//   variant    "wealth_effects"  households have finite lives, and the rule may respond to stock prices
//              "standard"        the paper's "standard NKM": xi = phi_q = 0, with its own estimates
//   equations  "tables"          three coefficients changed, against the theory, to match Tables 2 and 3
//              "printed"         (17)-(34) with only their misprints mended
//              "derived"         as they follow from section 2 and the appendix
//   wealth     "dividend"        steady-state wealth is one quarter's dividends, which matches the tables
//              "present_value"   it is the value of all dividends, as the model implies

@#ifndef variant
    @#define variant = "wealth_effects"
@#endif
@#ifndef equations
    @#define equations = "tables"
@#endif
@#ifndef wealth
    @#define wealth = "dividend"
@#endif
@#if variant != "wealth_effects" && variant != "standard"
    @#error "variant must be wealth_effects or standard"
@#endif
@#if equations != "tables" && equations != "printed" && equations != "derived"
    @#error "equations must be tables, printed or derived"
@#endif
@#if wealth != "dividend" && wealth != "present_value"
    @#error "wealth must be dividend or present_value"
@#endif

var
    y_gap       ${\tilde y}$        (long_name='Output gap')
    q_gap       ${\tilde q}$        (long_name='Stock price gap')
    w_gap       ${\tilde\omega}$    (long_name='Real wage gap')
    s_gap       ${\tilde s}$        (long_name='Terms of trade gap')
    pi_H        ${\pi^p_H}$         (long_name='Producer price inflation')
    pi_w        ${\pi^w}$           (long_name='Wage inflation')
    r           ${r}$               (long_name='Nominal interest rate')

    y_n         ${y^n}$             (long_name='Natural output')
    s_n         ${s^n}$             (long_name='Natural terms of trade')
    w_n         ${\omega^n}$        (long_name='Natural real wage')
    rr_n        ${rr^n}$            (long_name='Natural real interest rate, in home goods')
    q_n         ${q^n}$             (long_name='Natural stock price')

    a           ${a}$               (long_name='Productivity')
    g           ${g}$               (long_name='Government spending')
    nu          ${\nu}$             (long_name='Preference for consumption')
    y_star      ${y^*}$             (long_name='Foreign demand')
    u_r         ${u^r}$             (long_name='Monetary policy disturbance')
    u_p         ${u^p}$             (long_name='Price mark-up disturbance')
    u_w         ${u^w}$             (long_name='Wage mark-up disturbance')
    eta         ${\eta}$            (long_name='Stock market disturbance')

    output           ${Y}$          (long_name='Real GDP per head, HP cycle')
    stock_prices     ${Q}$          (long_name='Share prices, HP cycle')
    ppi_inflation    ${\Pi_h}$      (long_name='Producer price inflation, HP cycle')
    wage_inflation   ${\Pi_w}$      (long_name='Wage inflation, HP cycle')
    interest_rate    ${R}$          (long_name='Three-month rate, HP cycle')
    productivity     ${A}$          (long_name='Manufacturing productivity, HP cycle')
    government_share ${G}$          (long_name='Government share of GDP, HP cycle')
    foreign_demand   ${Y^*}$        (long_name='Foreign demand, HP cycle')
;

varexo
    e_a         ${\varepsilon^a}$       (long_name='Productivity shock')
    e_g         ${\varepsilon^g}$       (long_name='Government spending shock')
    e_nu        ${\varepsilon^\nu}$     (long_name='Preference shock')
    e_y_star    ${\varepsilon^{y^*}}$   (long_name='Foreign demand shock')
    e_r         ${\varepsilon^r}$       (long_name='Monetary policy shock')
    e_p         ${\varepsilon^p}$       (long_name='Price mark-up shock')
    e_w         ${\varepsilon^w}$       (long_name='Wage mark-up shock')
    e_eta       ${\varepsilon^\eta}$    (long_name='Stock market shock')
;

parameters
    beta        ${\beta}$           (long_name='Discount factor')
    c_y         ${C/Y}$             (long_name='Share of consumption in output')
    zeta        ${\zeta}$           (long_name='Elasticity of substitution among foreign goods')
    varpi       ${\varpi}$          (long_name='Elasticity of substitution between home and foreign goods')
    mu_p        ${\mu^p}$           (long_name='Net price mark-up')
    mu_w        ${\mu^w}$           (long_name='Net wage mark-up')
    alpha_y     ${\alpha_y}$        (long_name='One less the elasticity of output to labour')

    xi          ${\xi}$             (long_name='Probability of dying')
    theta_p     ${\theta_p}$        (long_name='Calvo probability, prices')
    theta_w     ${\theta_w}$        (long_name='Calvo probability, wages')
    tau_p       ${\tau_p}$          (long_name='Share of backward-looking price setters')
    tau_w       ${\tau_w}$          (long_name='Share of backward-looking wage setters')
    varphi      ${\varphi}$         (long_name='Inverse Frisch elasticity')
    alpha       ${\alpha}$          (long_name='Openness')
    phi_r       ${\phi_r}$          (long_name='Interest rate smoothing')
    phi_pi      ${\phi_\pi}$        (long_name='Policy response to inflation')
    phi_y       ${\phi_y}$          (long_name='Policy response to the output gap')
    phi_q       ${\phi_q}$          (long_name='Policy response to the stock price gap')
    rho_a       ${\rho_a}$          (long_name='Persistence of productivity')
    rho_p       ${\rho_p}$          (long_name='Persistence of the price mark-up')
    rho_w       ${\rho_w}$          (long_name='Persistence of the wage mark-up')
    chi_p       ${\chi_p}$          (long_name='Moving-average term of the price mark-up')
    chi_w       ${\chi_w}$          (long_name='Moving-average term of the wage mark-up')
    rho_y_star  ${\rho_{y^*}}$      (long_name='Persistence of foreign demand')
    rho_r       ${\rho_r}$          (long_name='Persistence of the policy disturbance')
    rho_nu      ${\rho_\nu}$        (long_name='Persistence of the preference')
    rho_eta     ${\rho_\eta}$       (long_name='Persistence of the stock market disturbance')
    rho_g       ${\rho_g}$          (long_name='Persistence of government spending')
;

// Section 3
beta        = 0.99;
c_y         = 0.55;
zeta        = 1;
varpi       = 1;
mu_p        = 0.2;
mu_w        = 0.2;

// Not reported in the paper
alpha_y     = 0.33;

// Table 1, posterior means
@#if variant == "wealth_effects"
xi          = 0.16;
theta_p     = 0.81;
theta_w     = 0.64;
tau_p       = 0.43;
tau_w       = 0.39;
varphi      = 1.90;
alpha       = 0.44;
phi_r       = 0.85;
phi_pi      = 1.24;
phi_y       = 1.43;
phi_q       = -0.04;
rho_a       = 0.74;
rho_p       = 0.53;
rho_w       = 0.43;
chi_p       = 0.07;
chi_w       = 0.28;
rho_y_star  = 0.84;
rho_r       = 0.41;
rho_nu      = 0.83;
rho_eta     = 0.78;
rho_g       = 0.65;
@#else
xi          = 0;
theta_p     = 0.79;
theta_w     = 0.65;
tau_p       = 0.45;
tau_w       = 0.46;
varphi      = 1.49;
alpha       = 0.45;
phi_r       = 0.87;
phi_pi      = 1.19;
phi_y       = 1.43;
phi_q       = 0;
rho_a       = 0.75;
rho_p       = 0.51;
rho_w       = 0.41;
chi_p       = 0.07;
chi_w       = 0.31;
rho_y_star  = 0.78;
rho_r       = 0.39;
rho_nu      = 0.83;
rho_eta     = 0.86;
rho_g       = 0.67;
@#endif

model(linear);
    # Lambda = 1 - alpha;

    // The wealth effect, below (16). Psi_0 is its size if wealth is one quarter's dividends.
    # d_y = (mu_p + alpha_y)/(1 + mu_p);
    # Psi_0 = xi*(1 - beta*(1 - xi))/(1 - xi)*d_y/c_y;
@#if wealth == "dividend"
    # Psi = Psi_0;
@#else
    // The positive root of Psi = Psi_0/(1 - beta_tilde)
    # Psi = (sqrt((1 - beta - Psi_0)^2 + 4*Psi_0) - (1 - beta - Psi_0))/2;
@#endif
    # Psi_nu = Psi*beta*(1 - xi)*rho_nu/((1 + Psi)*(1 - beta*(1 - xi)*rho_nu));
    # beta_tilde = beta/(1 + Psi);

    // Two errors of derivation: in the trade elasticity below (12), and in natural output
@#if equations == "derived"
    # vartheta = zeta + Lambda*varpi;
    # weight_a = Lambda;
@#else
    # vartheta = zeta + Lambda*(varpi - 1);
    # weight_a = 1;
@#endif

    // Three coefficients that are right as printed, but that the tables contradict
@#if equations == "tables"
    # weight_y_n = Lambda;
    # weight_y_star = 1;
    # weight_kappa_w = Lambda;
@#else
    # weight_y_n = 1/Lambda;
    # weight_y_star = alpha;
    # weight_kappa_w = 1/Lambda;
@#endif

    // Below (56) and (57)
    # sigma_alpha = 1/(Lambda^2 + alpha*vartheta);
    # Gamma = (1 - alpha_y)/(1 - alpha_y + (varphi + alpha_y)*Lambda);

    // Below (25). The paper calls the first two phi_p and phi_w.
    # Phi_p = 1/(theta_p + tau_p*(1 - theta_p*(1 - beta_tilde)));
    # Phi_w = 1/(theta_w + tau_w*(1 - theta_w*(1 - beta_tilde)));
    # lambda_p = (1 - tau_p)*(1 - theta_p)*(1 - beta_tilde*theta_p)*(1 - alpha_y)*mu_p/(mu_p + alpha_y)*Phi_p;
    # lambda_w = (1 - tau_w)*(1 - theta_w)*(1 - beta_tilde*theta_w)*mu_w/(mu_w + varphi*(1 + mu_w))*Phi_w;
    # kappa_p = alpha_y/(1 - alpha_y)*lambda_p;
    # kappa_w = weight_kappa_w*(1 - alpha_y + Lambda*varphi)/(1 - alpha_y)*lambda_w;

    // Gaps

    [name='(17) Demand']
    y_gap = (y_gap(+1) + Lambda*Psi*q_gap - Lambda*(r - pi_H(+1) - rr_n)
             + alpha*Lambda*(s_gap(+1) - s_gap) - alpha*vartheta*s_gap(+1))/(1 + Psi) + alpha*vartheta*s_gap;

    [name='(18) Stock prices']
    q_gap = beta_tilde*q_gap(+1)
            + (1 - beta_tilde)*(mu_p*y_gap(+1) - (1 - alpha_y)*w_gap(+1) - alpha*(1 + mu_p)*s_gap(+1))/(mu_p + alpha_y)
            - (r - pi_H(+1) - rr_n) + alpha*(s_gap(+1) - s_gap) + eta;

    [name='(19) Phillips curve, prices']
    pi_H = Phi_p*(theta_p*beta_tilde*pi_H(+1) + tau_p*pi_H(-1))
           + kappa_p*y_gap + lambda_p*w_gap + alpha*lambda_p*s_gap + u_p;

    [name='(19) Phillips curve, wages']
    pi_w = Phi_w*(theta_w*beta_tilde*pi_w(+1) + tau_w*pi_w(-1))
           + kappa_w*y_gap - lambda_w*w_gap - alpha*vartheta/Lambda*lambda_w*s_gap + u_w;

    [name='(20) Real wage']
    w_gap = w_gap(-1) + pi_w - pi_H - alpha*(s_gap - s_gap(-1))
            + (alpha_y*(y_n - y_n(-1)) - (a - a(-1)))/(1 - alpha_y);

    [name='(21) Terms of trade']
    s_gap = sigma_alpha*y_gap;

    [name='(26) Policy rule']
    r = phi_r*r(-1) + (1 - phi_r)*(phi_pi*pi_H + phi_y*y_gap + phi_q*q_gap) + u_r;

    // Flexible prices and wages

    [name='(22) Natural output']
    y_n = Gamma*(alpha*y_star - alpha*(Lambda - vartheta)*s_n + g + weight_a*(1 + varphi)/(1 - alpha_y)*a);

    [name='(22) Natural terms of trade']
    s_n = sigma_alpha*(y_n - y_star - g);

    [name='(23) Natural real wage']
    w_n = (a - alpha_y*y_n)/(1 - alpha_y) - alpha*s_n;

    [name='(24) Natural real interest rate']
    rr_n = weight_y_n*(y_n(+1) - (1 + Psi)*y_n) + Psi*q_n + alpha*(s_n(+1) - s_n)
           - alpha*vartheta/Lambda*(s_n(+1) - (1 + Psi)*s_n) + (1 + Psi)*(1 + Psi_nu)*(1 - rho_nu)*nu
           - (g(+1) + alpha*y_star(+1))/Lambda + (1 + Psi)/Lambda*(g + weight_y_star*y_star);

    [name='(25) Natural stock price']
    q_n = beta_tilde*q_n(+1) - rr_n + (1 - beta_tilde)*(y_n(+1) - alpha*s_n(+1)) + alpha*(s_n(+1) - s_n);

    // Disturbances

    [name='(27) Productivity']
    a = rho_a*a(-1) + e_a;

    [name='(28) Government spending']
    g = rho_g*g(-1) + e_g;

    [name='(29) Preference']
    nu = rho_nu*nu(-1) + e_nu;

    [name='(30) Foreign demand']
    y_star = rho_y_star*y_star(-1) + e_y_star;

    [name='(31) Monetary policy']
    u_r = rho_r*u_r(-1) + e_r;

    [name='(32) Price mark-up']
    u_p = rho_p*u_p(-1) + e_p - chi_p*e_p(-1);

    [name='(33) Wage mark-up']
    u_w = rho_w*u_w(-1) + e_w - chi_w*e_w(-1);

    [name='(34) Stock market']
    eta = rho_eta*eta(-1) + e_eta;

    // Measurement, as Table 2 implies: the cycles of output and of share prices stand for the gaps.

    [name='Observed output']
    output = y_gap;

    [name='Observed stock prices']
    stock_prices = q_gap;

    [name='Observed producer price inflation']
    ppi_inflation = pi_H;

    [name='Observed wage inflation']
    wage_inflation = pi_w;

    [name='Observed interest rate']
    interest_rate = r;

    [name='Observed productivity']
    productivity = a;

    [name='Observed government share']
    government_share = g;

    [name='Observed foreign demand']
    foreign_demand = y_star;
end;

varobs output stock_prices ppi_inflation wage_inflation interest_rate productivity government_share foreign_demand;

// Table 1, posterior means
shocks;
@#if variant == "wealth_effects"
    var e_a;      stderr 1.73;    // printed as 2.50
    var e_p;      stderr 0.15;    // printed as 0.13
    var e_w;      stderr 0.23;    // printed as 1.15
    var e_nu;     stderr 5.60;
    var e_y_star; stderr 0.53;
    var e_r;      stderr 0.30;
    var e_eta;    stderr 2.32;
    var e_g;      stderr 0.54;
@#else
    var e_a;      stderr 1.73;
    var e_p;      stderr 0.15;
    var e_w;      stderr 0.23;
    var e_nu;     stderr 4.48;
    var e_y_star; stderr 0.54;
    var e_r;      stderr 0.30;
    var e_eta;    stderr 1.30;
    var e_g;      stderr 0.54;
@#endif
end;

// Table 1: distribution, mean, standard deviation
estimated_params;
@#if variant == "wealth_effects"
    xi,               beta_pdf,      0.33,   0.05;
    phi_q,            normal_pdf,    0,      1;
@#endif
    theta_p,          beta_pdf,      0.5,    0.2;
    theta_w,          beta_pdf,      0.5,    0.2;
    tau_p,            beta_pdf,      0.5,    0.2;
    tau_w,            beta_pdf,      0.5,    0.2;
    varphi,           gamma_pdf,     1,      0.5;
    alpha,            beta_pdf,      0.5,    0.2;
    phi_r,            beta_pdf,      0.5,    0.2;
    phi_pi,           gamma_pdf,     1.5,    0.2;
    phi_y,            gamma_pdf,     0.5,    0.2;

    rho_a,            beta_pdf,      0.5,    0.2;
    rho_p,            beta_pdf,      0.5,    0.2;
    rho_w,            beta_pdf,      0.5,    0.2;
    chi_p,            beta_pdf,      0.3,    0.15;
    chi_w,            beta_pdf,      0.3,    0.15;
    rho_y_star,       beta_pdf,      0.5,    0.2;
    rho_r,            beta_pdf,      0.5,    0.2;
    rho_nu,           beta_pdf,      0.5,    0.2;
    rho_eta,          beta_pdf,      0.5,    0.2;
    rho_g,            beta_pdf,      0.5,    0.2;

    stderr e_a,       inv_gamma_pdf, 0.001,  2;
    stderr e_p,       inv_gamma_pdf, 0.001,  2;
    stderr e_w,       inv_gamma_pdf, 0.001,  2;
    stderr e_nu,      inv_gamma_pdf, 0.001,  2;
    stderr e_y_star,  inv_gamma_pdf, 0.001,  2;
    stderr e_r,       inv_gamma_pdf, 0.001,  2;
    stderr e_eta,     inv_gamma_pdf, 0.001,  2;
    stderr e_g,       inv_gamma_pdf, 0.001,  2;
end;

// The shocks' prior means are hundreds of times too small to start from.
estimated_params_init(use_calibration);
end;
