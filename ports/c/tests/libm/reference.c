/* Gives tests/soundness the true values of the built-in functions, from MPFR.
 *
 * A request is a function's name in 16 bytes, a 16-bit count, and that many rows of three doubles.
 * The reply has two doubles for each row: the one nearest to the true value, and what that leaves
 * out, as a share of its spacing. The first is NaN where there is no true value.
 */
#include <math.h>
#include <mpfr.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define N MPFR_RNDN

enum { BITS = 112, FULL_TURN = 360, MOST_FACTORS = 2000 };

static mpfr_t x, y, z, value, part;

static void undefined(void) { mpfr_set_nan(value); }

static void modulo(void) {
    mpfr_fmod(value, x, y, N);
    if (mpfr_sgn(value) * mpfr_sgn(y) < 0) mpfr_add(value, value, y, N);
}

static void root(void) {
    mpfr_abs(value, x, N);
    mpfr_ui_div(part, 1, y, N);
    mpfr_pow(value, value, part, N);
    if (mpfr_sgn(x) < 0) mpfr_neg(value, value, N);
    if (mpfr_zero_p(y) || (mpfr_sgn(x) < 0 && fabs(fmod(mpfr_get_d(y, N), 2)) != 1)) undefined();
}

static void log_to_base(void) {
    mpfr_log(value, x, N);
    mpfr_log(part, y, N);
    mpfr_div(value, value, part, N);
    if (mpfr_zero_p(y)) undefined();
}

static void round_to_places(void) {
    mpfr_exp10(part, y, N);
    mpfr_mul(value, x, part, N);
    mpfr_round(value, value);
    mpfr_div(value, value, part, N);
    if (!mpfr_integer_p(y)) undefined();
}

static void factorial(void) {
    /* Adding 1 would lose a tiny argument. */
    mpfr_gamma(value, x, N);
    mpfr_mul(value, value, x, N);
    if (mpfr_zero_p(x)) mpfr_set_ui(value, 1, N);
}

static void arrangements(int is_unordered) {
    const double n = mpfr_get_d(x, N), k = mpfr_get_d(y, N);
    mpfr_set_ui(value, 1, N);
    for (unsigned step = 0; step < k && step < MOST_FACTORS; step++) {
        mpfr_sub_ui(part, x, step, N);
        mpfr_mul(value, value, part, N);
        if (is_unordered) mpfr_div_ui(value, value, step + 1, N);
    }
    if (n < 0 || k < 0 || k > MOST_FACTORS || n != floor(n) || k != floor(k)) undefined();
}

static void on_integers(void (*operation)(mpz_ptr, mpz_srcptr, mpz_srcptr)) {
    mpz_t first, second;
    mpz_init_set_d(first, mpfr_get_d(x, N));
    mpz_init_set_d(second, mpfr_get_d(y, N));
    operation(first, first, second);
    mpfr_set_z(value, first, N);
    mpz_clears(first, second, NULL);
    if (!mpfr_integer_p(x) || !mpfr_integer_p(y)) undefined();
}

#define CASE(function, call)                                                                       \
    if (strcmp(name, function) == 0) return (void)(call), 1
#define UNARY(function) CASE(#function, mpfr_##function(value, x, N))
#define BINARY(function) CASE(#function, mpfr_##function(value, x, y, N))
#define IN_DEGREES(function) CASE(#function "d", mpfr_##function##u(value, x, FULL_TURN, N))

/* Returns 0 for an unknown name. */
static int calculate(const char *name) {
    int sign;
    BINARY(add);
    BINARY(sub);
    BINARY(mul);
    BINARY(div);
    BINARY(pow);
    BINARY(hypot);
    BINARY(atan2);
    BINARY(fmod);
    BINARY(remainder);
    BINARY(copysign);
    UNARY(abs);
    UNARY(rint);
    UNARY(sqrt);
    UNARY(cbrt);
    UNARY(exp);
    UNARY(exp2);
    UNARY(expm1);
    UNARY(log2);
    UNARY(log10);
    UNARY(log1p);
    UNARY(sin);
    UNARY(cos);
    UNARY(tan);
    UNARY(asin);
    UNARY(acos);
    UNARY(atan);
    UNARY(sinh);
    UNARY(cosh);
    UNARY(tanh);
    UNARY(asinh);
    UNARY(acosh);
    UNARY(atanh);
    UNARY(erf);
    UNARY(erfc);
    IN_DEGREES(sin);
    IN_DEGREES(cos);
    IN_DEGREES(tan);
    IN_DEGREES(asin);
    IN_DEGREES(acos);
    IN_DEGREES(atan);
    CASE("atan2d", mpfr_atan2u(value, x, y, FULL_TURN, N));
    CASE("ln", mpfr_log(value, x, N));
    CASE("fma", mpfr_fma(value, x, y, z, N));
    CASE("floor", mpfr_floor(value, x));
    CASE("ceil", mpfr_ceil(value, x));
    CASE("round", mpfr_round(value, x));
    CASE("trunc", mpfr_trunc(value, x));
    CASE("fmin", mpfr_min(value, x, y, N));
    CASE("fmax", mpfr_max(value, x, y, N));
    CASE("fdim", mpfr_dim(value, x, y, N));
    CASE("ldexp", mpfr_mul_2si(value, x, (long)fmax(-1e4, fmin(mpfr_get_d(y, N), 1e4)), N));
    CASE("logb", mpfr_zero_p(x) ? undefined() : (void)mpfr_set_si(value, mpfr_get_exp(x) - 1, N));
    CASE("tgamma", mpfr_gamma(value, x, N));
    CASE("lgamma", mpfr_lgamma(value, &sign, x, N));
    CASE("digamma", mpfr_digamma(value, x, N));
    CASE("mod", modulo());
    CASE("root", root());
    CASE("logbase", log_to_base());
    CASE("roundto", round_to_places());
    CASE("factorial", factorial());
    CASE("ncr", arrangements(1));
    CASE("npr", arrangements(0));
    CASE("gcd", on_integers(mpz_gcd));
    CASE("lcm", on_integers(mpz_lcm));
    return 0;
}

int main(void) {
    char name[17] = "";
    uint16_t count;
    mpfr_inits2(BITS, x, y, z, value, part, NULL);
    while (fread(name, 16, 1, stdin) && fread(&count, sizeof count, 1, stdin)) {
        for (double row[3]; count > 0 && fread(row, sizeof row, 1, stdin); count--) {
            mpfr_set_d(x, row[0], N);
            mpfr_set_d(y, row[1], N);
            mpfr_set_d(z, row[2], N);
            if (!calculate(name)) return fprintf(stderr, "no reference for %s\n", name), 1;
            const double nearest = mpfr_get_d(value, N);
            const double spacing = fmax(ldexp(0x1p-52, ilogb(nearest)), 0x1p-1074);
            mpfr_sub_d(part, value, nearest, N);
            mpfr_div_d(part, part, spacing, N);
            const double reply[] = {nearest, mpfr_get_d(part, N)};
            fwrite(reply, sizeof reply, 1, stdout);
        }
        fflush(stdout);
    }
    return 0;
}
