// Houssa, Mohimont and Otrok (2019), "A model for international spillovers to emerging markets",
// National Bank of Belgium Working Paper 370. Equation tags carry the paper's numbers.
// The paper prints primitives only: the equilibrium conditions are derived, and README.md lists every choice.
//
// Quantities are divided by the trend, and prices by the price of their block's secondary good. Stocks are dated at
// the end of the period. Rates are gross and quarterly; innovations are in per cent. Foreign names end in _star.
// Sector f makes the secondary good and sector p mines. S are savers, E entrepreneurs, R rule-of-thumb households.
// Valid to first order only: price and wage dispersion are left out, and Calvo exponents use steady-state mark-ups.

@#ifndef variant
@#define variant = "baseline"
@#endif
@#define table_4 = ["baseline", "no_mining", "no_finance", "no_inputs", "allv", "exogenous_supply", "exogenous_price"]
@#define table_5 = ["commodities_consumed", "rule_of_thumb", "two_trade_shocks"]
@#if !(variant in table_4) && !(variant in table_5) && variant != "foreign_block"
@#error "The variants are baseline, no_mining, no_finance, no_inputs, allv, exogenous_supply, exogenous_price, commodities_consumed, rule_of_thumb, two_trade_shocks and foreign_block."
@#endif

@#define domestic = variant != "foreign_block"
@#define mining = domestic && variant != "no_mining" && variant != "allv"
@#define finance = domestic && variant != "no_finance" && variant != "allv"
@#define inputs = domestic && variant != "no_inputs" && variant != "allv"
@#define elastic_supply = mining && variant != "exogenous_supply"
@#define consumed = variant == "commodities_consumed"
@#define two_trades = variant == "two_trade_shocks"
@#if elastic_supply
@#define sectors = ["f", "p"]
@#else
@#define sectors = ["f"]
@#endif
// Domestic, import and export prices, with the quantity, real marginal cost and relative price of each.
@#define distributors = [("d", "y_f", "mc", "1"), ("m", "m", "q*mc_star", "p_m"), ("x", "x_f", "mc_x", "q*p_x")]

// ---------------------------------------------------------------------------------------------- Variables

var
    y_star        ${y^*}$               (long_name='Foreign GDP')
    c_star        ${c^*}$               (long_name='Foreign consumption')
    c_S_star      ${c^{s*}}$            (long_name='Consumption of foreign savers')
    c_E_star      ${c^{e*}}$            (long_name='Consumption of foreign entrepreneurs')
    lam_S_star    ${\psi^{s*}}$         (long_name='Marginal utility of income, foreign savers')
    lam_E_star    ${\psi^{e*}}$         (long_name='Marginal utility of income, foreign entrepreneurs')
    i_star        ${i^*}$               (long_name='Foreign investment')
    k_star        ${\bar k^*}$          (long_name='Foreign capital stock')
    ks_star       ${k^*}$               (long_name='Foreign capital services')
    u_star        ${u^*}$               (long_name='Foreign capital utilisation')
    r_k_star      ${r^{k*}}$            (long_name='Foreign rental rate of capital')
    p_k_star      ${p^{k*}}$            (long_name='Price of foreign capital')
    h_star        ${H^*}$               (long_name='Foreign hours worked')
    w_star        ${w^*}$               (long_name='Foreign real wage')
    n_star        ${n^*}$               (long_name='Foreign intermediate good, index')
    y_p_star      ${y^{p*}}$            (long_name='World commodity output, index')
    p_p_star      ${p^{p*}}$            (long_name='Real world commodity price')
@#if consumed
    p_c_star      ${p^{c*}}$            (long_name='Relative price of foreign consumption')
    pi_c_star     ${\pi^{c*}}$          (long_name='Foreign consumer price inflation')
    c_p_star      ${c^{p*}}$            (long_name='Commodities consumed abroad')
@#endif
    mc_star       ${mc^*}$              (long_name='Foreign real marginal cost')
    debt_star     ${b^{e*}}$            (long_name='Debt of foreign entrepreneurs')
    premium_star  ${\chi^*}$            (long_name='External finance premium of foreign banks')
    R_star        ${R^*}$               (long_name='Foreign policy rate')
    R_L_star      ${R^{L*}}$            (long_name='Foreign lending rate')
    pi_star       ${\pi^*}$             (long_name='Foreign inflation')
    pi_w_star     ${\pi^{w*}}$          (long_name='Foreign wage inflation')
    cost_star     ${f_1^*}$             (long_name='Discounted costs of a foreign price setter')
    sales_star    ${f_2^*}$             (long_name='Discounted sales of a foreign price setter')
    effort_star   ${g_1^*}$             (long_name='Discounted disutility of a foreign wage setter')
    pay_star      ${g_2^*}$             (long_name='Discounted pay of a foreign wage setter')

    z_b_star      ${\varepsilon_b^*}$   (long_name='Foreign wedge')
    z_i_star      ${\Upsilon^*}$        (long_name='Foreign discounting of capital returns')
    z_g_star      ${\varepsilon_g^*}$   (long_name='Foreign government spending')
    z_h_star      ${\varepsilon_h^*}$   (long_name='Foreign productivity')
    markup_star   ${\lambda_d^*}$       (long_name='Foreign price mark-up')
    z_R_star      ${\varepsilon_R^*}$   (long_name='Foreign deviation from the policy rule')
    z_L_star      ${\varepsilon_L^*}$   (long_name='Foreign exogenous spread')

@#if domestic
    y             ${y}$                 (long_name='GDP')
    c             ${c}$                 (long_name='Consumption')
    c_S           ${c^s}$               (long_name='Consumption of savers')
    lam_S         ${\psi^s}$            (long_name='Marginal utility of income, savers')
    invest        ${i}$                 (long_name='Investment')
    i_f           ${i^f}$               (long_name='Investment in the secondary sector')
    i_p           ${i^p}$               (long_name='Investment in mining')
    x             ${x}$                 (long_name='Exports')
    x_f           ${x^f}$               (long_name='Exports of secondary goods')
    x_p           ${x^p}$               (long_name='Mining exports')
    m             ${m}$                 (long_name='Imports')
    y_f           ${y^f}$               (long_name='Secondary output')
    y_p           ${y^p}$               (long_name='Mining output')
    n_d           ${n^d}$               (long_name='Domestic input, index')
    n_m           ${n^m}$               (long_name='Imported input')
    h             ${H}$                 (long_name='Hours worked')
    h_f           ${H^f}$               (long_name='Hours in the secondary sector')
    h_p           ${H^p}$               (long_name='Hours in mining')
    employment    ${E}$                 (long_name='Employment, index')
    w             ${w}$                 (long_name='Real wage')
    w_f           ${w^f}$               (long_name='Real wage in the secondary sector')
    w_p           ${w^p}$               (long_name='Real wage in mining')
    wage_bill     ${wH/p^c}$            (long_name='Labour compensation at consumer prices')
    nfa           ${a}$                 (long_name='Net foreign assets')
    R             ${R}$                 (long_name='Policy rate')
    R_L           ${R^L}$               (long_name='Lending rate')
    R_abroad      ${R^*\Phi}$           (long_name='Foreign rate with the country risk premium')
    dS            ${\Delta S}$          (long_name='Nominal depreciation')
    q             ${q}$                 (long_name='Real exchange rate (a rise is a depreciation)')
    p_c           ${p^c}$               (long_name='Relative price of consumption')
    p_i           ${p^i}$               (long_name='Relative price of investment')
    p_m           ${p^m}$               (long_name='Relative price of imports')
    p_x           ${p^x}$               (long_name='Export prices relative to foreign prices')
    mc            ${mc}$                (long_name='Real marginal cost')
    pi_d          ${\pi}$               (long_name='Inflation of secondary goods')
    pi_c          ${\pi^c}$             (long_name='Consumer price inflation')
    pi_m          ${\pi^m}$             (long_name='Import price inflation')
    pi_x          ${\pi^x}$             (long_name='Export price inflation, in foreign currency')
    pi_w          ${\pi^w}$             (long_name='Wage inflation')
    index_w       ${J^w}$               (long_name='Growth of a wage that is not reset')
    effort        ${g_1}$               (long_name='Discounted disutility of a wage setter')
    pay           ${g_2}$               (long_name='Discounted pay of a wage setter')
@#for j in ["d", "m", "x"]
    cost_@{j}     ${f_1^@{j}}$          (long_name='Discounted costs of a price setter, market @{j}')
    sales_@{j}    ${f_2^@{j}}$          (long_name='Discounted sales of a price setter, market @{j}')
@#endfor
@#for s in sectors
    k_@{s}        ${\bar k^@{s}}$       (long_name='Capital stock, sector @{s}')
    ks_@{s}       ${k^@{s}}$            (long_name='Capital services, sector @{s}')
    u_@{s}        ${u^@{s}}$            (long_name='Capital utilisation, sector @{s}')
    r_k_@{s}      ${r^{k,@{s}}}$        (long_name='Rental rate of capital, sector @{s}')
    p_k_@{s}      ${p^{k,@{s}}}$        (long_name='Price of capital, sector @{s}')
@#endfor
@#if finance
    c_E           ${c^e}$               (long_name='Consumption of entrepreneurs')
    c_R           ${c^r}$               (long_name='Consumption of rule-of-thumb households')
    lam_E         ${\psi^e}$            (long_name='Marginal utility of income, entrepreneurs')
    debt          ${b^e}$               (long_name='Debt of entrepreneurs')
    collateral    ${v}$                 (long_name='Collateral of entrepreneurs')
    z_L           ${\varepsilon_L}$     (long_name='Exogenous spread')
@#endif
@#if mining
    z_hp          ${\varepsilon_{hp}}$  (long_name='Mining productivity')
@#endif
    z_uip         ${\tilde\phi}$        (long_name='Exogenous country risk premium')
    z_xm          ${\varepsilon_{xm}}$  (long_name='Taste for traded goods')
@#if two_trades
    z_x           ${\varepsilon_x}$     (long_name='Foreign taste for exports')
@#endif
    z_m           ${\tilde\lambda_m}$   (long_name='Import mark-up over the foreign one')
    z_b           ${\varepsilon_b}$     (long_name='Wedge')
    z_i           ${\Upsilon}$          (long_name='Investment efficiency')
    z_g           ${\varepsilon_g}$     (long_name='Government spending')
    z_h           ${\varepsilon_h}$     (long_name='Productivity')
    markup        ${\lambda_d}$         (long_name='Price mark-up')

    gdp_growth              (long_name='GDP, year on year')
    employment_growth       (long_name='Employment, year on year')
    consumption_growth      (long_name='Consumption, year on year')
    investment_growth       (long_name='Investment, year on year')
    export_growth           (long_name='Exports, year on year')
    import_growth           (long_name='Imports, year on year')
@#if mining
    mining_export_growth    (long_name='Mining exports, year on year')
@#endif
    cpi_inflation           (long_name='Consumer prices, year on year')
    import_inflation        (long_name='Import prices, year on year')
    compensation_growth     (long_name='Real labour compensation, year on year')
    policy_rate             (long_name='Policy rate, per cent a year')
@#if finance
    spread                  (long_name='Lending spread, per cent a year')
@#endif
    depreciation            (long_name='Effective depreciation, per cent a quarter')
@#endif
    us_gdp_growth           (long_name='US GDP, year on year')
    us_consumption_growth   (long_name='US consumption, year on year')
    us_investment_growth    (long_name='US investment, year on year')
    us_hours_growth         (long_name='US hours, year on year')
    us_cpi_inflation        (long_name='US consumer prices, year on year')
    us_wage_inflation       (long_name='US nominal wages, year on year')
    us_policy_rate          (long_name='US shadow rate, per cent a year')
    us_spread               (long_name='US corporate spread, per cent a year')
    commodity_price_growth  (long_name='Real commodity price, year on year')
;

varexo
    e_b_star      (long_name='Foreign wedge')
    e_i_star      (long_name='Foreign investment')
    e_g_star      (long_name='Foreign government spending')
    e_h_star      (long_name='Foreign productivity')
    e_d_star      (long_name='Foreign price mark-up')
    e_w_star      (long_name='Foreign wage mark-up')
    e_R_star      (long_name='Foreign monetary policy')
    e_L_star      (long_name='Foreign credit supply')
    e_p_star      (long_name='World commodity supply')
@#if domestic
    e_uip         (long_name='Country risk premium')
    e_xm          (long_name='Trade volumes')
@#if two_trades
    e_x           (long_name='Export volumes')
@#endif
    e_m           (long_name='Import mark-up')
    e_b           (long_name='Wedge')
    e_i           (long_name='Investment')
    e_g           (long_name='Government spending')
    e_h           (long_name='Productivity')
    e_d           (long_name='Price mark-up')
    e_w           (long_name='Wage mark-up')
    e_R           (long_name='Monetary policy')
@#endif
@#if finance
    e_L           (long_name='Credit supply')
@#endif
@#if mining
    e_hp          (long_name='Mining productivity')
@#endif
;

// --------------------------------------------------------------------------------------------- Parameters

parameters
    hours         ${h}$                 (long_name='Hours worked in the steady state')
    mu_z          ${\mu_z}$             (long_name='Trend growth')
    pi_bar        ${\bar\pi}$           (long_name='Inflation target')
    beta_S        ${\beta_S}$           (long_name='Discount factor of savers')
    beta_E        ${\beta_E}$           (long_name='Discount factor of entrepreneurs')
    tax_k         ${\tau^k}$            (long_name='Tax on capital income')
    tax_w         ${\tau^w}$            (long_name='Payroll tax')
    tax_y         ${\tau^y}$            (long_name='Tax on labour income')
    tax_c         ${\tau^c}$            (long_name='Tax on consumption')
    delta         ${\delta}$            (long_name='Depreciation of capital')
    alpha         ${\alpha}$            (long_name='Capital share in the secondary sector')
    lambda_d      ${\lambda_d}$         (long_name='Price mark-up in the steady state')
    lambda_w      ${\lambda_w}$         (long_name='Wage mark-up in the steady state')
    g_y           ${g/y}$               (long_name='Government spending over GDP')
    sigma_l       ${\sigma_l}$          (long_name='Inverse elasticity of labour supply')
    sigma_a       ${\sigma_a}$          (long_name='Curvature of the cost of utilisation')

    debt_y_star   ${b^{e*}/y^*}$        (long_name='Debt of foreign entrepreneurs over quarterly GDP')
    beta_p_star   ${\beta^*}$           (long_name='Commodity share in foreign output')
@#if consumed
    omega_p_star  ${\omega_p^*}$        (long_name='Commodity share in foreign consumption')
    sigma_c_star  ${\sigma_c^*}$        (long_name='Substitution between commodities and other consumption')
@#endif
    kappa_star    ${\kappa^*}$          (long_name='Indexation of foreign prices')
    sigma_p_star  ${\sigma_p^*}$        (long_name='Substitution between commodities and other foreign inputs')
    xi_star       ${\xi^*}$             (long_name='Calvo probability, foreign prices')
    kappa_w_star  ${\kappa_w^*}$        (long_name='Indexation of foreign wages')
    xi_w_star     ${\xi_w^*}$           (long_name='Calvo probability, foreign wages')
    habit_star    ${b^*}$               (long_name='Foreign habit in consumption')
    rho_r_star    ${\rho_r^*}$          (long_name='Foreign interest rate smoothing')
    tau_pi_star   ${\tau_\pi^*}$        (long_name='Foreign policy response to inflation')
    tau_dy_star   ${\tau_{\Delta y}^*}$ (long_name='Foreign policy response to growth')
    phi_nw_star   ${\phi_{nw}^*}$       (long_name='Foreign financial accelerator')
    phi_i_star    ${\phi_i^*}$          (long_name='Foreign investment adjustment cost')
    delta_p_star  ${\delta_p^*}$        (long_name='Mean reversion of world commodity supply')
    rho_b_star    ${\rho_b^*}$          (long_name='Persistence of the foreign wedge')
    rho_i_star    ${\rho_\Upsilon^*}$   (long_name='Persistence of the foreign investment shock')
    rho_g_star    ${\rho_g^*}$          (long_name='Persistence of foreign government spending')
    rho_h_star    ${\rho_h^*}$          (long_name='Persistence of foreign productivity')
    rho_d_star    ${\rho_d^*}$          (long_name='Persistence of the foreign price mark-up')
    rho_mp_star   ${\rho_R^*}$          (long_name='Persistence of the foreign policy shock')
    rho_L_star    ${\rho_L^*}$          (long_name='Persistence of the foreign credit shock')
    scale_p_star                        (long_name='Loading of the world commodity supply shock')
    scale_w_star                        (long_name='Loading of the foreign wage shock')
    scale_spread_star                   (long_name='Loading of the observed US spread')
    A_h_star      ${A_h^*}$             (long_name='Foreign disutility of labour, set by the steady state')
    tr_E_star     ${tr^{e*}}$           (long_name='Transfers to foreign entrepreneurs, set by the steady state')
@#if domestic

    debt_y        ${b^e/y}$             (long_name='Debt of entrepreneurs over quarterly GDP')
    alpha_p       ${\alpha_p}$          (long_name='Capital share in mining')
    mining_y      ${y^p/y}$             (long_name='Mining output over GDP')
    omega_h       ${\omega_h}$          (long_name='Mining share of hours')
    omega_c       ${\omega_c}$          (long_name='Import share of consumption')
    omega_i       ${\omega_i}$          (long_name='Import share of investment')
    omega_n       ${\omega_n}$          (long_name='Share of imported inputs in secondary output')
    omega_x       ${\omega_x}$          (long_name='Import content of exports')
    nfa_y         ${a/y}$               (long_name='Net foreign assets over quarterly GDP')
    phi_a         ${\phi_a}$            (long_name='Response of the country risk premium to foreign assets')
    kappa         ${\kappa}$            (long_name='Indexation of domestic, import and export prices')
    eta_h         ${\eta_h}$            (long_name='Mobility of labour between sectors')
    nu            ${\nu}$               (long_name='Weight of investment in foreign demand')
    xi_d          ${\xi_d}$             (long_name='Calvo probability, domestic prices')
    xi_m          ${\xi_m}$             (long_name='Calvo probability, import prices')
    xi_x          ${\xi_x}$             (long_name='Calvo probability, export prices')
    xi_w          ${\xi_w}$             (long_name='Calvo probability, wages')
    xi_e          ${\xi_e}$             (long_name='Labour hoarding')
    kappa_w       ${\kappa_w}$          (long_name='Indexation of wages')
    phi_i         ${\phi_i}$            (long_name='Investment adjustment cost')
    habit         ${b}$                 (long_name='Habit in consumption')
    eta_f         ${\eta_f}$            (long_name='Price elasticity of exports')
    eta_c         ${\eta_c}$            (long_name='Price elasticity of imports')
    rho_r         ${\rho_r}$            (long_name='Interest rate smoothing')
    tau_pi        ${\tau_\pi}$          (long_name='Policy response to inflation')
    tau_ds        ${\tau_{\Delta s}}$   (long_name='Policy response to depreciation')
    tau_dy        ${\tau_{\Delta y}}$   (long_name='Policy response to growth')
    phi_nw        ${\phi_{nw}}$         (long_name='Financial accelerator')
    sigma_d       ${\sigma_d}$          (long_name='Substitution between capital and labour')
    sigma_n       ${\sigma_n}$          (long_name='Substitution between domestic and imported inputs')
    sigma_p       ${\sigma_p}$          (long_name='Substitution between factors in mining')
    omega_k       ${\omega_k}$          (long_name='Loading of domestic on foreign credit shocks')
    omega_b       ${\omega_b}$          (long_name='Share of foreign banks')
    rho_uip       ${\rho_\phi}$         (long_name='Persistence of the country risk premium')
    rho_xm        ${\rho_{xm}}$         (long_name='Persistence of the trade shock')
    ma_xm         ${\theta_{xm}}$       (long_name='Moving-average term of the trade shock')
    rho_m         ${\rho_m}$            (long_name='Persistence of the import mark-up')
    rho_b         ${\rho_b}$            (long_name='Persistence of the wedge')
    rho_i         ${\rho_\Upsilon}$     (long_name='Persistence of investment efficiency')
    rho_g         ${\rho_g}$            (long_name='Persistence of government spending')
    rho_h         ${\rho_h}$            (long_name='Persistence of productivity')
    rho_d         ${\rho_d}$            (long_name='Persistence of the price mark-up')
    rho_L         ${\rho_L}$            (long_name='Persistence of the credit shock')
    rho_hp        ${\rho_{hp}}$         (long_name='Persistence of mining productivity')
    scale_w                             (long_name='Loading of the wage shock')
    scale_m                             (long_name='Loading of the import mark-up shock')
    A_h           ${A_h}$               (long_name='Disutility of labour, set by the steady state')
@#endif
@#if mining
    beta_p        ${\beta_p}$           (long_name='Land share in mining, set by the steady state')
@#endif
@#if finance
    tr_E          ${tr^e}$              (long_name='Transfers to entrepreneurs, set by the steady state')
    tr_R          ${tr^r}$              (long_name='Transfers to rule-of-thumb households, set by the steady state')
@#endif
;

// Table 6 and section 3.5
hours = 0.3;
mu_z = 1.0063;
pi_bar = 1.0113;
beta_S = 0.994;
beta_E = 0.986;
tax_k = 0.2;
tax_w = 0.05;
tax_y = 0.03;
tax_c = 0.14;
delta = 0.02;
alpha = 0.3;
lambda_d = 1.25;
lambda_w = 1.1;
g_y = 0.195;
sigma_l = 2;
sigma_a = 10;
debt_y_star = 2;
beta_p_star = 0.08;
kappa_star = 0.2;

// Tables 7 and 8: posterior modes
sigma_p_star = 0.193;
xi_star = 0.787;
kappa_w_star = 0.352;
xi_w_star = 0.755;
habit_star = 0.790;
rho_r_star = 0.905;
tau_pi_star = 1.918;
tau_dy_star = 0.444;
phi_nw_star = 0.026;
phi_i_star = 2.742;
delta_p_star = 0.069;
rho_b_star = 0.879;
rho_i_star = 0.814;
rho_g_star = 0.653;
rho_h_star = 0.953;
rho_d_star = 0.205;
rho_mp_star = 0.210;
rho_L_star = 0.800;

@#if consumed
// Section 4.7: the share, and the two modes that it reports
omega_p_star = 0.04;
sigma_c_star = 0.43;
sigma_p_star = 0.07;
@#endif

// Not in the paper: fitted to Tables 2, 3, 9 and 10
scale_p_star = 0.69;
scale_w_star = 23;
scale_spread_star = 0.77;

@#if domestic
// Table 6, and section 4.5 for the variants
debt_y = 1;
alpha_p = 0.3;
nfa_y = -0.8;
phi_a = 0.0001;
kappa = 0.1;
eta_h = 1;
nu = 0.7;
@#if mining
mining_y = 0.11;
omega_h = 0.067;
@#else
mining_y = 0;
omega_h = 0;
@#endif
@#if inputs
omega_c = 0.15;
omega_i = 0.45;
omega_n = 0.07;
omega_x = 0.16;
@#else
omega_c = 0.19;
omega_i = 0.4;
omega_n = 0;
omega_x = 0;
@#endif

// Tables 7 and 8: posterior modes
xi_d = 0.671;
xi_m = 0.577;
xi_x = 0.773;
xi_w = 0.764;
xi_e = 0.564;
kappa_w = 0.694;
phi_i = 6.355;
habit = 0.793;
eta_f = 1.047;
eta_c = 0.359;
rho_r = 0.885;
tau_pi = 1.849;
tau_ds = 0.110;
tau_dy = 0.425;
phi_nw = 0.016;
sigma_d = 0.381;
sigma_n = 0.240;
sigma_p = 0.433;
omega_k = 0.201;
omega_b = 0.324;
rho_uip = 0.760;
rho_xm = 0.871;
ma_xm = 0.466;
rho_m = 0.481;
rho_b = 0.848;
rho_i = 0.516;
rho_h = 0.965;
rho_d = 0.550;
rho_L = 0.840;
rho_hp = 0.969;

// Not in the paper: fitted to Tables 2, 3, 9 and 10
rho_g = 0.95;
scale_w = 60;
scale_m = 0.88;
@#endif

// ---------------------------------------------------------------------------------------------- Equations

model;

// Elasticities of demand for a variety of goods and of labour
# eps_p = lambda_d/(lambda_d - 1);
# eps_w = lambda_w/(lambda_w - 1);

@#if consumed
// ----- Section 4.7: commodities in the foreign basket. Output y_star is then that of the secondary good alone.

@#define basket = "p_c_star*"
@#define cpi = "pi_c_star"
# c_p0_star = STEADY_STATE(c_p_star);
# input_star = y_p_star + (c_p0_star*y_p_star - c_p_star)/beta_p_star;
@#define input = "input_star"

[name='section 4.7: price of foreign consumption']
p_c_star = p_p_star^omega_p_star;

[name='section 4.7: foreign consumer price inflation']
pi_c_star = pi_star*p_c_star/p_c_star(-1);

[name='section 4.7: commodities consumed']
c_p_star = omega_p_star*(p_p_star/p_c_star)^(-sigma_c_star)*c_star;

@#else
@#define basket = ""
@#define cpi = "pi_star"
@#define input = "y_p_star"
@#endif
// ----- Foreign households. Interest is taxed, and the wedge falls on savers and borrowers alike.

[name='(2) foreign savers: marginal utility']
lam_S_star = 1/((1 + tax_c)*@{basket}(c_S_star - habit_star*c_S_star(-1)/mu_z));

[name='(3) foreign savers: bonds']
lam_S_star = beta_S*lam_S_star(+1)*((1 - tax_k)*exp(z_b_star)*R_star + tax_k)/(mu_z*pi_star(+1));

[name='(8) foreign entrepreneurs: marginal utility']
lam_E_star = 1/((1 + tax_c)*@{basket}(c_E_star - habit_star*c_E_star(-1)/mu_z));

# discount_star = beta_E*lam_E_star(+1)/(mu_z*lam_E_star);
[name='(15) foreign entrepreneurs: loans']
1 = discount_star*((1 - tax_k)*exp(z_b_star)*R_L_star + tax_k)/pi_star(+1);

[name='foreign consumption']
c_star = c_S_star + c_E_star;

// ----- Foreign capital

# r_k0_star = STEADY_STATE(r_k_star);
# wear_star = (1 - tax_k)*r_k0_star*(exp(sigma_a*(u_star - 1)) - 1)/sigma_a;
# next_wear_star = (1 - tax_k)*r_k0_star*(exp(sigma_a*(u_star(+1) - 1)) - 1)/sigma_a;
# di_star = mu_z*i_star/i_star(-1);
# next_di_star = mu_z*i_star(+1)/i_star;
# S_star = phi_i_star*(exp(di_star - mu_z) + exp(mu_z - di_star) - 2);
# slope_star = phi_i_star*(exp(di_star - mu_z) - exp(mu_z - di_star));
# next_slope_star = phi_i_star*(exp(next_di_star - mu_z) - exp(mu_z - next_di_star));

[name='(10)-(12) foreign capital accumulation']
k_star = (1 - delta)*k_star(-1)/mu_z + (1 - S_star)*i_star;

[name='(13) foreign capital services']
ks_star = u_star*k_star(-1)/mu_z;

[name='(14) foreign utilisation']
r_k_star = r_k0_star*exp(sigma_a*(u_star - 1));

[name='(15) price of foreign capital, with the shock of note a to Table 1']
p_k_star = exp(z_i_star)*discount_star
    *((1 - tax_k)*r_k_star(+1)*u_star(+1) - next_wear_star + (1 - delta)*p_k_star(+1));

[name='(15) foreign investment']
1 = p_k_star*(1 - S_star - slope_star*di_star) + discount_star*p_k_star(+1)*next_slope_star*next_di_star^2;

// ----- Foreign production and the commodity market

[name='(22) foreign intermediate good']
n_star = (ks_star/STEADY_STATE(ks_star))^alpha*(exp(z_h_star)*h_star/hours)^(1 - alpha);

# r_p_star = 1 - 1/sigma_p_star;
[name='(23) foreign secondary good']
y_star^r_p_star = beta_p_star*@{input}^r_p_star + (1 - beta_p_star)*n_star^r_p_star;

[name='(23) demand for commodities']
p_p_star = mc_star*(y_star/@{input})^(1/sigma_p_star);

# value_added_star = (1 - beta_p_star)*mc_star*(y_star/n_star)^(1/sigma_p_star)*n_star;
[name='(22) foreign demand for capital']
r_k_star*ks_star = alpha*value_added_star;

[name='(22) foreign demand for labour']
R_L_star(-1)*w_star*h_star = (1 - alpha)*value_added_star;

@#if variant == "exogenous_price"
// Scaled as the direct effect on the price of the supply shock that it replaces
[name='section 4.6: exogenous commodity price']
log(p_p_star) = (1 - delta_p_star)*log(p_p_star(-1)) - scale_p_star*e_p_star/(100*sigma_p_star);
@#else
[name='(19) world commodity supply']
y_p_star = (1 - delta_p_star)*y_p_star(-1) + delta_p_star + scale_p_star*e_p_star/100;
@#endif

// ----- Foreign prices and wages. The mark-up of the day multiplies the whole reset price.

# drift_star = pi_star(-1)^kappa_star*pi_bar^(1 - kappa_star)/pi_star;
# next_drift_star = pi_star^kappa_star*pi_bar^(1 - kappa_star)/pi_star(+1);

[name='(24) foreign prices: costs']
cost_star = lam_S_star*y_star*mc_star + beta_S*xi_star*next_drift_star^(-eps_p)*cost_star(+1);

[name='(24) foreign prices: sales']
sales_star = lam_S_star*y_star + beta_S*xi_star*next_drift_star^(1 - eps_p)*sales_star(+1);

[name='(24) foreign price index']
1 = xi_star*drift_star^(1 - eps_p) + (1 - xi_star)*(markup_star/lambda_d*cost_star/sales_star)^(1 - eps_p);

# drift_w_star = mu_z*@{cpi}(-1)^kappa_w_star*pi_bar^(1 - kappa_w_star)/pi_w_star;
# next_drift_w_star = mu_z*@{cpi}^kappa_w_star*pi_bar^(1 - kappa_w_star)/pi_w_star(+1);

[name='foreign wage inflation']
pi_w_star = mu_z*pi_star*w_star/w_star(-1);

[name='(4) foreign wages: disutility']
effort_star = lambda_w*exp(scale_w_star*e_w_star/100)*A_h_star*h_star^(1 + sigma_l)
    + beta_S*xi_w_star*next_drift_w_star^(-eps_w*(1 + sigma_l))*effort_star(+1);

[name='(4) foreign wages: pay']
pay_star = lam_S_star*w_star*h_star*(1 - tax_y)/(1 + tax_w)
    + beta_S*xi_w_star*next_drift_w_star^(1 - eps_w)*pay_star(+1);

[name='(4) foreign wage index']
1 = xi_w_star*drift_w_star^(1 - eps_w) + (1 - xi_w_star)*(effort_star/pay_star)^((1 - eps_w)/(1 + eps_w*sigma_l));

// ----- Foreign credit, policy and resources

# R0_star = STEADY_STATE(R_star);
# spread0_star = STEADY_STATE(R_L_star) - R0_star;
@#if consumed
# profit_star = y_star + p_p_star*c_p_star - R_L_star(-1)*w_star*h_star - (1/lambda_d - 1/markup_star);
@#else
# profit_star = y_star - R_L_star(-1)*w_star*h_star - (1/lambda_d - 1/markup_star);
@#endif

[name='(15)-(16) budget of foreign entrepreneurs']
(1 + tax_c)*@{basket}c_E_star + i_star + wear_star*k_star(-1)/mu_z
    + ((1 - tax_k)*exp(z_b_star(-1))*R_L_star(-1) + tax_k)*debt_star(-1)/(mu_z*pi_star)
    = (1 - tax_k)*profit_star + debt_star + tr_E_star;

[name='(33)-(34) premium of foreign banks']
premium_star = exp(phi_nw_star*(debt_star/(p_k_star*k_star) - debt_y_star/STEADY_STATE(k_star)));

[name='(33) foreign lending rate']
R_L_star = R_star*premium_star + spread0_star + z_L_star;

[name='(35) foreign policy rule']
R_star = rho_r_star*R_star(-1) + z_R_star
    + (1 - rho_r_star)*(R0_star + tau_pi_star*(@{cpi} - pi_bar) + tau_dy_star*(y_star/y_star(-1) - 1));

[name='(37) foreign resources']
@#if consumed
y_star = (1 - omega_p_star)*p_c_star^sigma_c_star*c_star + i_star + g_y*exp(z_g_star) + wear_star*k_star(-1)/mu_z;
@#else
y_star = c_star + i_star + g_y*exp(z_g_star) + wear_star*k_star(-1)/mu_z;
@#endif

[name='Table 1: foreign wedge']
z_b_star = rho_b_star*z_b_star(-1) + e_b_star/100;

[name='Table 1: foreign investment shock']
z_i_star = rho_i_star*z_i_star(-1) + e_i_star/100;

[name='(36) foreign government spending']
z_g_star = rho_g_star*z_g_star(-1) + e_g_star/100;

[name='Table 1: foreign productivity']
z_h_star = rho_h_star*z_h_star(-1) + e_h_star/100;

[name='Table 1: foreign price mark-up']
markup_star = (1 - rho_d_star)*lambda_d + rho_d_star*markup_star(-1) + e_d_star/100;

[name='Table 1: foreign policy shock']
z_R_star = rho_mp_star*z_R_star(-1) + e_R_star/100;

[name='Table 1: foreign credit supply']
z_L_star = rho_L_star*z_L_star(-1) + e_L_star/100;

@#if domestic
// ----- Households

[name='(2) savers: marginal utility']
lam_S = 1/((1 + tax_c)*p_c*(c_S - habit*c_S(-1)/mu_z));

[name='(3) savers: domestic bonds']
lam_S = beta_S*lam_S(+1)*((1 - tax_k)*exp(z_b)*R + tax_k)/(mu_z*pi_d(+1));

[name='(3) savers: foreign bonds']
lam_S = beta_S*lam_S(+1)*((1 - tax_k)*exp(z_b)*R_abroad*dS(+1) + tax_k)/(mu_z*pi_d(+1));

[name='footnote 13: country risk premium']
R_abroad = R_star*exp(-phi_a*(nfa - nfa_y) + z_uip);

@#if finance
@#if variant == "rule_of_thumb"
# h_S = h/3;
@#else
# h_S = h/2;
@#endif
# discount = beta_E*lam_E(+1)/(mu_z*lam_E);

[name='(5) rule-of-thumb households']
(1 + tax_c)*p_c*c_R = (1 - tax_y)/(1 + tax_w)*w*(h - h_S) + tr_R;

[name='(8) entrepreneurs: marginal utility']
lam_E = 1/((1 + tax_c)*p_c*(c_E - habit*c_E(-1)/mu_z));

[name='(15) entrepreneurs: loans']
1 = discount*((1 - tax_k)*exp(z_b)*R_L + tax_k)/pi_d(+1);

[name='consumption']
c = c_S + c_E + c_R;
@#else
// Savers are the only households, and own the firms.
# h_S = h;
# discount = beta_S*lam_S(+1)/(mu_z*lam_S);

[name='section 4.5: consumption']
c = c_S;
@#endif

// ----- Baskets. The trade shock moves their imported parts alone.

# c_d = (1 - omega_c)*p_c^eta_c*c;
# i_d = (1 - omega_i)*p_i^eta_c*invest;
# c_m = exp(z_xm)*omega_c*(p_m/p_c)^(-eta_c)*c;
# i_m = exp(z_xm)*omega_i*(p_m/p_i)^(-eta_c)*invest;

// The CES price indices to first order, a form that has no singularity at eta_c = 1
[name='(1) price of consumption']
p_c = p_m^omega_c;

[name='(9) price of investment']
p_i = p_m^omega_i;

[name='consumer price inflation']
pi_c = pi_d*p_c/p_c(-1);

[name='relative price of imports']
p_m = p_m(-1)*pi_m/pi_d;

[name='relative price of exports']
p_x = p_x(-1)*pi_x/pi_star;

[name='real exchange rate']
q = q(-1)*dS*pi_star/pi_d;

// ----- Capital, by sector

# r_k0 = STEADY_STATE(r_k_f);
@#for s in sectors
# wear_@{s} = (1 - tax_k)*r_k0*(exp(sigma_a*(u_@{s} - 1)) - 1)/sigma_a;
# next_wear_@{s} = (1 - tax_k)*r_k0*(exp(sigma_a*(u_@{s}(+1) - 1)) - 1)/sigma_a;
# di_@{s} = mu_z*i_@{s}/i_@{s}(-1);
# next_di_@{s} = mu_z*i_@{s}(+1)/i_@{s};
# S_@{s} = phi_i*(exp(di_@{s} - mu_z) + exp(mu_z - di_@{s}) - 2);
# slope_@{s} = phi_i*(exp(di_@{s} - mu_z) - exp(mu_z - di_@{s}));
# next_slope_@{s} = phi_i*(exp(next_di_@{s} - mu_z) - exp(mu_z - next_di_@{s}));

[name='(10)-(12) capital accumulation, sector @{s}']
k_@{s} = (1 - delta)*k_@{s}(-1)/mu_z + exp(z_i)*(1 - S_@{s})*i_@{s};

[name='(13) capital services, sector @{s}']
ks_@{s} = u_@{s}*k_@{s}(-1)/mu_z;

[name='(14) utilisation, sector @{s}']
r_k_@{s} = r_k0*exp(sigma_a*(u_@{s} - 1));

[name='(15) price of capital, sector @{s}']
p_k_@{s} = discount*((1 - tax_k)*r_k_@{s}(+1)*u_@{s}(+1) - next_wear_@{s} + (1 - delta)*p_k_@{s}(+1));

[name='(15) investment, sector @{s}']
p_i = p_k_@{s}*exp(z_i)*(1 - S_@{s} - slope_@{s}*di_@{s})
    + discount*p_k_@{s}(+1)*exp(z_i(+1))*next_slope_@{s}*next_di_@{s}^2;
@#endfor

[name='(38) investment']
invest = i_f + i_p;

// ----- Secondary sector. Capital letters are indices, equal to one in the steady state.

# Y_f = y_f/STEADY_STATE(y_f);
# K_f = ks_f/STEADY_STATE(ks_f);
# H_f = exp(z_h)*h_f/((1 - omega_h)*hours);
# r_d = 1 - 1/sigma_d;

[name='(20) domestic input']
n_d^r_d = alpha*K_f^r_d + (1 - alpha)*H_f^r_d;

@#if inputs
# N_m = n_m/STEADY_STATE(n_m);
# r_n = 1 - 1/sigma_n;
# value_added = (1 - omega_n)*mc*y_f*(n_d/Y_f)^r_n;

[name='(21) secondary good']
Y_f^r_n = omega_n*N_m^r_n + (1 - omega_n)*n_d^r_n;

[name='(21) demand for imported inputs']
R_L(-1)*p_m*n_m = omega_n*mc*y_f*(N_m/Y_f)^r_n;
@#else
# value_added = mc*y_f;

[name='section 4.5: secondary good']
Y_f = n_d;

[name='section 4.5: no imported inputs']
n_m = 0;
@#endif

[name='(20) demand for labour']
R_L(-1)*w_f*h_f = (1 - alpha)*value_added*(H_f/n_d)^r_d;

[name='(20) demand for capital']
r_k_f*ks_f = alpha*value_added*(K_f/n_d)^r_d;

// ----- Mining, and the allocation of hours

@#if elastic_supply
# Y_p = y_p/mining_y;
# K_p = ks_p/STEADY_STATE(ks_p);
# H_p = exp(z_h + z_hp)*h_p/(omega_h*hours);
# r_p = 1 - 1/sigma_p;
# wear = (wear_f*k_f(-1) + wear_p*k_p(-1))/mu_z;

[name='(17) mining output']
Y_p^r_p = alpha_p*K_p^r_p + beta_p + (1 - alpha_p - beta_p)*H_p^r_p;

[name='(17) mining demand for labour, at the gross price']
R_L(-1)*w_p*h_p = (1 - alpha_p - beta_p)*q*p_p_star*y_p*(H_p/Y_p)^r_p;

[name='(17) mining demand for capital, at the gross price']
r_k_p*ks_p = alpha_p*q*p_p_star*y_p*(K_p/Y_p)^r_p;

[name='(7) hours in mining']
h_p = omega_h*(w_p/w)^eta_h*h;

[name='(7) hours in the secondary sector']
h_f = (1 - omega_h)*(w_f/w)^eta_h*h;

[name='(7) average wage']
w*h = w_p*h_p + w_f*h_f;
@#else
# wear = wear_f*k_f(-1)/mu_z;

@#if mining
// Scaled as the direct effect of mining productivity in (17)
[name='section 4.6: exogenous mining output']
y_p = mining_y*exp((1 - alpha_p - beta_p)*z_hp);
@#else
[name='section 4.5: no mining']
y_p = 0;
@#endif

[name='constant investment in mining']
i_p = (mu_z - 1 + delta)*alpha_p*mining_y/r_k0;

[name='constant hours in mining']
h_p = omega_h*hours;

[name='hours in the secondary sector']
h_f = h - h_p;

[name='wage in mining']
w_p = w;

[name='wage in the secondary sector']
w_f = w;
@#endif

[name='(18) mining exports']
x_p = y_p/(1 - omega_x);

[name='section 3.3: employment']
log(employment/employment(-1)) = beta_S*log(employment(+1)/employment)
    + (1 - xi_e)*(1 - beta_S*xi_e)/xi_e*log(h/(hours*employment));

// ----- Wages

# next_drift_w = index_w(+1)/pi_w(+1);

[name='wage inflation']
pi_w = mu_z*pi_d*w/w(-1);

[name='section 2.1.1: wage indexation, to current productivity growth']
index_w = mu_z*(pi_c(-1)*(y/y(-1))/(h/h(-1)))^kappa_w*pi_bar^(1 - kappa_w);

[name='(4) wages: disutility']
effort = lambda_w*exp(scale_w*e_w/100)*A_h*h_S^(1 + sigma_l)
    + beta_S*xi_w*next_drift_w^(-eps_w*(1 + sigma_l))*effort(+1);

[name='(4) wages: pay']
pay = lam_S*w*h_S*(1 - tax_y)/(1 + tax_w) + beta_S*xi_w*next_drift_w^(1 - eps_w)*pay(+1);

[name='(4) wage index']
1 = xi_w*(index_w/pi_w)^(1 - eps_w) + (1 - xi_w)*(effort/pay)^((1 - eps_w)/(1 + eps_w*sigma_l));

[name='labour compensation']
wage_bill = w*h/p_c;

// ----- Prices of domestic goods (24), imports (28) and exports (25)

# mc_x = 1 - omega_x + omega_x*p_m;
# markup_d = markup;
# markup_m = markup_star + z_m;
# markup_x = lambda_d;
@#for (j, quantity, unit_cost, price) in distributors
# drift_@{j} = pi_@{j}(-1)^kappa*pi_bar^(1 - kappa)/pi_@{j};
# next_drift_@{j} = pi_@{j}^kappa*pi_bar^(1 - kappa)/pi_@{j}(+1);

[name='(24), (25), (28) costs, market @{j}']
cost_@{j} = lam_S*@{quantity}*@{unit_cost} + beta_S*xi_@{j}*next_drift_@{j}^(-eps_p)*cost_@{j}(+1);

[name='(24), (25), (28) sales, market @{j}']
sales_@{j} = lam_S*@{quantity}*@{price} + beta_S*xi_@{j}*next_drift_@{j}^(1 - eps_p)*sales_@{j}(+1);

[name='(24), (25), (28) price index, market @{j}']
1 = xi_@{j}*drift_@{j}^(1 - eps_p) + (1 - xi_@{j})*(markup_@{j}/lambda_d*cost_@{j}/sales_@{j})^(1 - eps_p);
@#endfor

// ----- Credit and policy

# R0 = STEADY_STATE(R);
@#if finance
# spread0 = STEADY_STATE(R_L) - R0;
# profit = y_f - (1 - omega_x)*x_f + (q*p_x - omega_x*p_m)*x_f + (q*p_p_star - omega_x*p_m)*x_p
    - R_L(-1)*(w*h + p_m*n_m) - (1/lambda_d - 1/markup)*STEADY_STATE(y_f);

[name='(15)-(16) budget of entrepreneurs']
(1 + tax_c)*p_c*c_E + p_i*invest + wear + ((1 - tax_k)*exp(z_b(-1))*R_L(-1) + tax_k)*debt(-1)/(mu_z*pi_d)
    = (1 - tax_k)*profit + debt + tr_E;

[name='(31) collateral']
collateral = y_f + q*p_p_star*x_p;

[name='(29), (30), (32) lending rate']
R_L = (1 - omega_b)*(R*exp(phi_nw*(debt/collateral - debt_y/STEADY_STATE(collateral))) + z_L)
    + omega_b*(R*premium_star + z_L_star) + spread0;

[name='Table 1: credit supply']
z_L = rho_L*z_L(-1) + (e_L + omega_k*e_L_star)/100;
@#else
[name='section 4.5: no spread']
R_L = R;
@#endif

[name='(35) policy rule']
R = rho_r*R(-1) + (1 - rho_r)*(R0 + tau_pi*(pi_c - pi_bar) + tau_dy*(y/y(-1) - 1) + tau_ds*(dS - 1)) + e_R/100;

// ----- Trade and resources

[name='(26)-(27) foreign demand']
@#if two_trades
x_f = STEADY_STATE(x_f)*p_x^(-eta_f)*exp(z_x)
@#else
x_f = STEADY_STATE(x_f)*p_x^(-eta_f)*exp(z_xm)
@#endif
    *((1 - nu)*c_star + nu*i_star)/((1 - nu)*STEADY_STATE(c_star) + nu*STEADY_STATE(i_star));

[name='(37) resources']
y_f = c_d + i_d + g_y*exp(z_g) + (1 - omega_x)*x_f + wear;

[name='(38) exports']
x = x_f + x_p;

[name='(38) imports']
m = c_m + i_m + n_m + omega_x*x;

[name='(38) GDP']
y = c + invest + g_y*exp(z_g) + x - m;

[name='(39) net foreign assets']
nfa = R_abroad(-1)*dS*nfa(-1)/(mu_z*pi_d) + q*p_x*x_f + q*p_p_star*x_p - p_m*m;

[name='Table 1: country risk premium']
z_uip = rho_uip*z_uip(-1) + e_uip/100;

[name='Table 1: trade volumes']
z_xm = rho_xm*z_xm(-1) + (e_xm + ma_xm*e_xm(-1))/100;

@#if two_trades
// z_xm then moves imports alone.
[name='section 4.7: export volumes']
z_x = rho_xm*z_x(-1) + (e_x + ma_xm*e_x(-1))/100;

@#endif
[name='Table 1: import mark-up']
z_m = rho_m*z_m(-1) + scale_m*e_m/100;

[name='Table 1: wedge']
z_b = rho_b*z_b(-1) + e_b/100;

[name='Table 1: investment efficiency']
z_i = rho_i*z_i(-1) + e_i/100;

[name='(36) government spending']
z_g = rho_g*z_g(-1) + e_g/100;

[name='Table 1: productivity']
z_h = rho_h*z_h(-1) + e_h/100;

[name='Table 1: price mark-up']
markup = (1 - rho_d)*lambda_d + rho_d*markup(-1) + e_d/100;

@#if mining
[name='Table 1: mining productivity']
z_hp = rho_hp*z_hp(-1) + e_hp/100;
@#endif

// ----- Observables: per cent, less their means

gdp_growth = 100*log(y/y(-4));
employment_growth = 100*log(employment/employment(-4));
consumption_growth = 100*log(c/c(-4));
investment_growth = 100*log(invest/invest(-4));
export_growth = 100*log(x/x(-4));
import_growth = 100*log(m/m(-4));
@#if mining
mining_export_growth = 100*log(x_p/x_p(-4));
@#endif
cpi_inflation = 100*log(pi_c*pi_c(-1)*pi_c(-2)*pi_c(-3)/pi_bar^4);
import_inflation = 100*log(pi_m*pi_m(-1)*pi_m(-2)*pi_m(-3)/pi_bar^4);
compensation_growth = 100*log(wage_bill/wage_bill(-4));
policy_rate = 400*(R - R0);
@#if finance
spread = 400*(R_L - R - spread0);
@#endif
depreciation = 100*log(dS);
@#endif

@#if consumed
us_gdp_growth = 100*log((y_star + c_p_star)/(y_star(-4) + c_p_star(-4)));
@#else
us_gdp_growth = 100*log(y_star/y_star(-4));
@#endif
us_consumption_growth = 100*log(c_star/c_star(-4));
us_investment_growth = 100*log(i_star/i_star(-4));
us_hours_growth = 100*log(h_star/h_star(-4));
us_cpi_inflation = 100*log(@{cpi}*@{cpi}(-1)*@{cpi}(-2)*@{cpi}(-3)/pi_bar^4);
@#if consumed
us_wage_inflation = 100*log(w_star/w_star(-4)*p_c_star(-4)/p_c_star) + us_cpi_inflation;
commodity_price_growth = 100*log(p_p_star/p_p_star(-4)*p_c_star(-4)/p_c_star);
@#else
us_wage_inflation = 100*log(w_star/w_star(-4)) + us_cpi_inflation;
@#endif
us_policy_rate = 400*(R_star - R0_star);
us_spread = scale_spread_star*400*(R_L_star - R_star - spread0_star);
@#if !consumed
commodity_price_growth = 100*log(p_p_star/p_p_star(-4));
@#endif

end;

// ------------------------------------------------------------------------------------------- Steady state

// GDP, relative prices and real marginal costs are one.
steady_state_model;
    y_star = 1; n_star = 1; y_p_star = 1; p_p_star = 1; mc_star = 1; u_star = 1; p_k_star = 1; premium_star = 1;
    pi_star = pi_bar;
    pi_w_star = mu_z*pi_bar;
    markup_star = lambda_d;
    R_star = (mu_z*pi_bar/beta_S - tax_k)/(1 - tax_k);
    R_L_star = (mu_z*pi_bar/beta_E - tax_k)/(1 - tax_k);
    r_k_star = (mu_z/beta_E - 1 + delta)/(1 - tax_k);
    ks_star = alpha*(1 - beta_p_star)/r_k_star;
    k_star = mu_z*ks_star;
    i_star = (mu_z - 1 + delta)*ks_star;
@#if consumed
    c_star = (1 - g_y - i_star)/(1 - omega_p_star);
    c_p_star = omega_p_star*c_star;
    p_c_star = 1;
    pi_c_star = pi_bar;
@#else
    c_star = 1 - g_y - i_star;
@#endif
    c_S_star = c_star/2;
    c_E_star = c_star/2;
    lam_S_star = 1/((1 + tax_c)*c_S_star*(1 - habit_star/mu_z));
    lam_E_star = lam_S_star;
    h_star = hours;
    w_star = (1 - alpha)*(1 - beta_p_star)/(R_L_star*hours);
    debt_star = debt_y_star;
    tr_E_star = (1 + tax_c)*c_E_star + i_star + (1/beta_E - 1)*debt_star - (1 - tax_k)*(1 - R_L_star*w_star*hours)
@#if consumed
        - (1 - tax_k)*c_p_star
@#endif
    ;
    cost_star = lam_S_star/(1 - beta_S*xi_star);
    sales_star = cost_star;
    pay_star = lam_S_star*w_star*hours*(1 - tax_y)/(1 + tax_w)/(1 - beta_S*xi_w_star);
    effort_star = pay_star;
    A_h_star = (1 - beta_S*xi_w_star)*effort_star/(lambda_w*hours^(1 + sigma_l));
    z_b_star = 0; z_i_star = 0; z_g_star = 0; z_h_star = 0; z_R_star = 0; z_L_star = 0;
    us_gdp_growth = 0; us_consumption_growth = 0; us_investment_growth = 0; us_hours_growth = 0; us_cpi_inflation = 0;
    us_wage_inflation = 0; us_policy_rate = 0; us_spread = 0; commodity_price_growth = 0;

@#if domestic
    y = 1; n_d = 1; employment = 1; dS = 1; q = 1; p_c = 1; p_i = 1; p_m = 1; p_x = 1; mc = 1;
    pi_d = pi_bar; pi_c = pi_bar; pi_m = pi_bar; pi_x = pi_bar;
    pi_w = mu_z*pi_bar;
    index_w = pi_w;
    markup = lambda_d;
    R = R_star;
    R_abroad = R_star;
@#if finance
    R_L = R_L_star;
    rent = r_k_star;
@#else
    R_L = R;
    rent = (mu_z/beta_S - 1 + delta)/(1 - tax_k);
@#endif
    y_p = mining_y;
    x_p = y_p/(1 - omega_x);
    y_f = (1 - y_p)/(1 - omega_n/R_L);
    n_m = omega_n*y_f/R_L;
    h = hours;
    h_p = omega_h*h;
    h_f = h - h_p;
    w = (1 - alpha)*(1 - omega_n)*y_f/(R_L*h_f);
    w_f = w;
    w_p = w;
    wage_bill = w*h;
@#if mining
    beta_p = 1 - alpha_p - R_L*w*h_p/y_p;
@#endif
    i_f = (mu_z - 1 + delta)*alpha*(1 - omega_n)*y_f/rent;
    i_p = (mu_z - 1 + delta)*alpha_p*y_p/rent;
    invest = i_f + i_p;
@#for s in sectors
    ks_@{s} = i_@{s}/(mu_z - 1 + delta);
    k_@{s} = mu_z*ks_@{s};
    r_k_@{s} = rent;
    u_@{s} = 1;
    p_k_@{s} = 1;
@#endfor
    nfa = nfa_y;
    trade_balance = nfa*(1 - R/(mu_z*pi_bar));
    c = 1 - g_y - invest - trade_balance;
    x = (trade_balance + omega_c*c + omega_i*invest + n_m)/(1 - omega_x);
    x_f = x - x_p;
    m = x - trade_balance;
@#if finance
@#if variant == "rule_of_thumb"
    hours_S = h/3;
    c_S = c/4;
    c_E = c/4;
    c_R = c/2;
@#else
    hours_S = h/2;
    c_S = c/3;
    c_E = c/3;
    c_R = c/3;
@#endif
    lam_E = 1/((1 + tax_c)*c_E*(1 - habit/mu_z));
    debt = debt_y;
    collateral = y_f + x_p;
    tr_R = (1 + tax_c)*c_R - (1 - tax_y)/(1 + tax_w)*w*(h - hours_S);
    tr_E = (1 + tax_c)*c_E + invest + (1/beta_E - 1)*debt - (1 - tax_k)*(y_f + y_p - R_L*(w*h + n_m));
@#else
    hours_S = h;
    c_S = c;
@#endif
    lam_S = 1/((1 + tax_c)*c_S*(1 - habit/mu_z));
@#for (j, quantity, unit_cost, price) in distributors
    cost_@{j} = lam_S*@{quantity}/(1 - beta_S*xi_@{j});
    sales_@{j} = cost_@{j};
@#endfor
    pay = lam_S*w*hours_S*(1 - tax_y)/(1 + tax_w)/(1 - beta_S*xi_w);
    effort = pay;
    A_h = (1 - beta_S*xi_w)*effort/(lambda_w*hours_S^(1 + sigma_l));
    z_uip = 0; z_xm = 0; z_m = 0; z_b = 0; z_i = 0; z_g = 0; z_h = 0;
    gdp_growth = 0; employment_growth = 0; consumption_growth = 0; investment_growth = 0; export_growth = 0;
    import_growth = 0; cpi_inflation = 0; import_inflation = 0; compensation_growth = 0; policy_rate = 0;
    depreciation = 0;
@#endif
@#if finance
    z_L = 0; spread = 0;
@#endif
@#if mining
    z_hp = 0; mining_export_growth = 0;
@#endif
@#if two_trades
    z_x = 0;
@#endif
end;

// --------------------------------------------------------------------------------------------- Estimation

varobs
@#if domestic
    gdp_growth employment_growth consumption_growth investment_growth export_growth import_growth
@#if mining
    mining_export_growth
@#endif
    cpi_inflation import_inflation compensation_growth policy_rate
@#if finance
    spread
@#endif
    depreciation
@#endif
    us_gdp_growth us_consumption_growth us_investment_growth us_hours_growth us_cpi_inflation us_wage_inflation
    us_policy_rate us_spread commodity_price_growth;

// Table 7. Measurement errors are a tenth of the data's standard deviations in Table 9 (footnote 38), but a fifth
// for three series whose rows in Tables 2 and 3 leave more unexplained, and estimated for exports and imports.
shocks;
    var e_b_star; stderr 0.239;
    var e_i_star; stderr 0.379;
    var e_g_star; stderr 1.034;
    var e_h_star; stderr 0.542;
    var e_d_star; stderr 3.479;
    var e_w_star; stderr 8.683;
    var e_R_star; stderr 0.125;
    var e_L_star; stderr 0.189;
    var e_p_star; stderr 2.126;

    var us_gdp_growth;          stderr 0.1*1.71;
    var us_consumption_growth;  stderr 0.1*1.55;
    var us_investment_growth;   stderr 0.1*5.16;
    var us_hours_growth;        stderr 0.1*2.49;
    var us_cpi_inflation;       stderr 0.1*1.69;
    var us_wage_inflation;      stderr 0.1*1.61;
    var us_policy_rate;         stderr 0.1*2.82;
    var us_spread;              stderr 0.1*1.15;
    var commodity_price_growth; stderr 0.1*19.77;
@#if domestic

    var e_uip; stderr 1.242;
    var e_xm;  stderr 3.857;
    var e_m;   stderr 8.537;
    var e_b;   stderr 0.582;
    var e_i;   stderr 12.517;
    var e_g;   stderr 1.5;  // Not in Table 7: fitted
    var e_h;   stderr 1.428;
    var e_d;   stderr 1.841;
    var e_w;   stderr 3.326;
    var e_R;   stderr 0.180;

    var gdp_growth;             stderr 0.1*1.75;
    var employment_growth;      stderr 0.1*2.08;
    var consumption_growth;     stderr 0.1*2.43;
    var investment_growth;      stderr 0.1*6.38;
@#if two_trades
    var e_x;                    stderr 3.857;
    corr e_xm, e_x = 0.75;      // Section 4.7
    var export_growth;          stderr 0.1*6.61;
    var import_growth;          stderr 0.1*8.62;
@#else
    var export_growth;          stderr 3.430;
    var import_growth;          stderr 2.741;
@#endif
    var cpi_inflation;          stderr 0.1*2.38;
    var import_inflation;       stderr 0.1*8.67;
    var compensation_growth;    stderr 0.2*2.40;
    var policy_rate;            stderr 0.1*4.12;
    var depreciation;           stderr 0.1*5.66;
@#endif
@#if finance
    var e_L;                    stderr 0.236;
    var spread;                 stderr 0.2*1.68;
@#endif
@#if mining
    var e_hp;                   stderr 11.365;
    var mining_export_growth;   stderr 0.2*9.46;
@#endif
end;

// Tables 7 and 8: means and standard deviations. The paper multiplies these by an endogenous prior.
estimated_params;
    stderr e_b_star, inv_gamma_pdf, 0.5, 0.5;
    stderr e_i_star, inv_gamma_pdf, 0.5, 0.5;
    stderr e_g_star, inv_gamma_pdf, 0.5, 0.5;
    stderr e_h_star, inv_gamma_pdf, 0.5, 0.5;
    stderr e_d_star, inv_gamma_pdf, 0.5, 0.5;
    stderr e_w_star, inv_gamma_pdf, 0.5, 0.5;
    stderr e_R_star, inv_gamma_pdf, 0.2, 0.2;
    stderr e_L_star, inv_gamma_pdf, 0.2, 0.2;
    stderr e_p_star, inv_gamma_pdf, 0.5, 0.5;
    rho_b_star,   beta_pdf,      0.8,  0.1;
    rho_i_star,   beta_pdf,      0.8,  0.1;
    rho_g_star,   beta_pdf,      0.8,  0.1;
    rho_h_star,   beta_pdf,      0.8,  0.1;
    rho_d_star,   beta_pdf,      0.5,  0.1;
    rho_mp_star,  beta_pdf,      0.33, 0.1;
    rho_L_star,   beta_pdf,      0.8,  0.1;
    sigma_p_star, beta_pdf,      0.13, 0.1;
    xi_star,      beta_pdf,      0.65, 0.05;
    kappa_w_star, beta_pdf,      0.5,  0.05;
    xi_w_star,    beta_pdf,      0.7,  0.05;
    habit_star,   beta_pdf,      0.7,  0.05;
    rho_r_star,   beta_pdf,      0.85, 0.1;
    tau_pi_star,  gamma_pdf,     1.75, 0.1;
    tau_dy_star,  gamma_pdf,     0.25, 0.1;
    phi_nw_star,  inv_gamma_pdf, 0.05, 0.025;
    phi_i_star,   gamma_pdf,     3.5,  1;
    delta_p_star, beta_pdf,      0.05, 0.025;
@#if consumed
    sigma_c_star, beta_pdf,      0.41, 0.1;  // Section 4.7 gives only its mode, 0.4
@#endif
@#if domestic

    stderr e_uip, inv_gamma_pdf, 0.2, 0.2;
    stderr e_xm,  inv_gamma_pdf, 0.5, 0.5;
    stderr e_m,   inv_gamma_pdf, 0.5, 0.5;
    stderr e_b,   inv_gamma_pdf, 0.5, 0.5;
    stderr e_i,   inv_gamma_pdf, 0.5, 0.5;
    stderr e_h,   inv_gamma_pdf, 0.5, 0.5;
    stderr e_d,   inv_gamma_pdf, 0.5, 0.5;
    stderr e_w,   inv_gamma_pdf, 0.5, 0.5;
    stderr e_R,   inv_gamma_pdf, 0.2, 0.2;
@#if two_trades
    stderr e_x,   inv_gamma_pdf, 0.5, 0.5;
    corr e_xm, e_x, beta_pdf,    0.5, 0.2;
@#else
    stderr export_growth, inv_gamma_pdf, 1, 1;
    stderr import_growth, inv_gamma_pdf, 1, 1;
@#endif
    rho_uip, beta_pdf,      0.8,   0.1;
    rho_xm,  beta_pdf,      0.8,   0.1;
    ma_xm,   beta_pdf,      0.5,   0.1;
    rho_m,   beta_pdf,      0.5,   0.1;
    rho_b,   beta_pdf,      0.8,   0.1;
    rho_i,   beta_pdf,      0.8,   0.1;
    rho_h,   beta_pdf,      0.8,   0.1;
    rho_d,   beta_pdf,      0.5,   0.1;
    xi_d,    beta_pdf,      0.65,  0.05;
    xi_m,    beta_pdf,      0.65,  0.05;
    xi_x,    beta_pdf,      0.65,  0.05;
    xi_w,    beta_pdf,      0.65,  0.05;
    xi_e,    beta_pdf,      0.5,   0.25;
    kappa_w, beta_pdf,      0.65,  0.05;
    phi_i,   normal_pdf,    3.5,   1;
    habit,   beta_pdf,      0.7,   0.05;
    eta_f,   inv_gamma_pdf, 1.5,   1;
    eta_c,   inv_gamma_pdf, 1.5,   1;
    rho_r,   beta_pdf,      0.8,   0.05;
    tau_pi,  normal_pdf,    1.75,  0.1;
    tau_ds,  normal_pdf,    0.125, 0.025;
    tau_dy,  normal_pdf,    0.25,  0.1;
    sigma_d, beta_pdf,      0.5,   0.1;
@#endif
@#if inputs
    sigma_n, beta_pdf,      0.5,   0.1;
@#endif
@#if finance
    stderr e_L, inv_gamma_pdf, 0.2, 0.2;
    rho_L,   beta_pdf,      0.8,   0.05;
    phi_nw,  inv_gamma_pdf, 0.05,  0.025;
    omega_k, beta_pdf,      0.14,  0.1;
    omega_b, beta_pdf,      0.22,  0.05;
@#endif
@#if mining
    stderr e_hp, inv_gamma_pdf, 0.5, 0.5;
    rho_hp,  beta_pdf,      0.8,   0.1;
@#endif
@#if elastic_supply
    sigma_p, beta_pdf,      0.5,   0.1;
@#endif
end;
