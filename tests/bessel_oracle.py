"""One wave at high precision, straight from the Bessel functions and the interface conditions.

It shares no code and no method with `eddybench.analytic`.
"""

import flint
import mpmath as mp

# Numbers pass to Arb as whole multiples of 2^−400, which holds far more digits than any test works with.
FIXED_POINT_BITS = 400


def to_arb(number):
    mantissa = int(mp.ldexp(number, FIXED_POINT_BITS))
    return flint.arb((mantissa, -FIXED_POINT_BITS))


def from_arb(ball):
    mantissa, exponent = ball.mid().man_exp()
    return mp.ldexp(int(mantissa), int(exponent))


def bessel(kind, order, z):
    """I ("i") or K ("k") from Arb, whose precision is raised until its error bound is below mpmath's."""
    bits = 2 * mp.mp.prec
    while True:
        with flint.ctx.workprec(bits):
            n = flint.acb(to_arb(order.real), to_arb(order.imag))
            x = flint.acb(to_arb(z.real), to_arb(z.imag))
            value = x.bessel_i(n) if kind == "i" else x.bessel_k(n)
            if value.rel_accuracy_bits() > mp.mp.prec:
                return mp.mpc(from_arb(value.real), from_arb(value.imag))
        bits *= 2


def exponential(rate, x):
    """exp(rate·x) and its slope."""
    value = mp.exp(rate * x)
    return value, rate * value


def power(exponent, r):
    """r^exponent and its slope."""
    value = r**exponent
    return value, exponent * value / r


def scaled_bessel(kind, e, n, beta, r):
    """r^e I_n(βr) or r^e K_n(βr), and its slope."""
    value = r**e * bessel(kind, n, beta * r)
    of_next_order = r**e * bessel(kind, n + 1, beta * r)
    sign = 1 if kind == "i" else -1
    return value, (e + n) / r * value + sign * beta * of_next_order


class Wave:
    """The fundamental of a case with an iron bore. On a sphere, `q` is given."""

    def __init__(self, case, q=None):
        self.case = case
        self.curved = case.geometry != "linear"
        self.s = int(case.geometry == "sphere")
        self.m = mp.mpf(case.fundamental)
        self.q = self.m if q is None else q
        self.omega = 2 * mp.pi * case.frequency
        self.slip = self.omega - self.m * mp.mpf(case.rotor_speed)
        self.edges = [mp.mpf(edge) for edge in case.edges]

        # Start from A = 1 and H2 = 0 on the core, and keep both continuous from layer to layer.
        self.weights = []
        A = mp.mpc(1)
        H2 = mp.mpc(0)
        for index in range(len(case.layers)):
            self.weights.append(self.matching_weights(index, A, H2))
            A, H2 = self.unscaled(index, self.edges[index + 1])

        H2_on_bore = 1j * self.q * case.stator.mmf / self.lever(self.edges[-1])
        self.scale = H2_on_bore / H2

    def lever(self, x):
        return x if self.curved else 1

    def nu(self, index):
        """ν11, ν12, ν21 and ν22 of a layer."""
        return [mp.mpc(entry) for entry in self.case.layers[index].nu.ravel()]

    def potentials(self, index, x):
        """(A, A′) of each of the layer's two solutions."""
        nu11, nu12, nu21, nu22 = self.nu(index)
        q = self.q
        beta_squared = 1j * self.slip * self.case.layers[index].conductivity / nu22
        c = -1j * q * (nu12 + nu21) / (2 * nu22)
        if not self.curved:
            root = mp.sqrt(c**2 + q**2 * nu11 / nu22 + beta_squared)
            return exponential(c + root, x), exponential(c - root, x)

        e = c - mp.mpf(self.s) / 2
        n = mp.sqrt(e**2 + (q**2 * nu11 - self.s * 1j * q * nu12) / nu22)
        if beta_squared == 0:
            return power(e + n, x), power(e - n, x)
        beta = mp.sqrt(beta_squared)
        return scaled_bessel("i", e, n, beta, x), scaled_bessel("k", e, n, beta, x)

    def solutions(self, index, x):
        """(A, H2) of each of the layer's two solutions."""
        _, _, nu21, nu22 = self.nu(index)
        L = self.lever(x)
        solutions = []
        for A, slope in self.potentials(index, x):
            B1 = -1j * self.q * A / L
            B2 = -slope - self.s * A / L
            solutions.append((A, nu21 * B1 + nu22 * B2))
        return solutions

    def matching_weights(self, index, A, H2):
        """The weights of the two solutions that give A and H2 on a layer's inner face, by Cramer's rule."""
        if index == 0 and self.case.solid:
            return 1, 0
        (A_growing, H2_growing), (A_fading, H2_fading) = self.solutions(index, self.edges[index])
        determinant = A_growing * H2_fading - H2_growing * A_fading
        growing = (A * H2_fading - H2 * A_fading) / determinant
        fading = (A_growing * H2 - H2_growing * A) / determinant
        return growing, fading

    def unscaled(self, index, x):
        """A and H2 in a layer, before they are scaled to the bore's source."""
        growing, fading = self.weights[index]
        (A_growing, H2_growing), (A_fading, H2_fading) = self.solutions(index, x)
        A = growing * A_growing + fading * A_fading
        H2 = growing * H2_growing + fading * H2_fading
        return A, H2

    def state(self, index, x):
        """A, B1 and H2 in a layer."""
        A, H2 = (self.scale * value for value in self.unscaled(index, x))
        return A, -1j * self.q * A / self.lever(x), H2

    def field(self, x):
        """A, B1 and B2."""
        index = int(self.case.layer_at(x))
        _, _, nu21, nu22 = self.nu(index)
        A, B1, H2 = self.state(index, mp.mpf(x))
        B2 = (H2 - nu21 * B1) / nu22
        return complex(A), complex(B1), complex(B2)

    def force_and_power(self):
        """The force and the complex power of a linear or cylindrical machine, from the field on the bore."""
        bore = self.edges[-1]
        A, B1, H2 = self.state(len(self.case.layers) - 1, bore)
        travel = 2 * mp.pi * (bore if self.curved else 1 / self.m)
        S = self.case.length * travel
        force = mp.re(H2 * mp.conj(B1)) / 2 * S * self.lever(bore)
        complex_power = -0.5j * self.omega * A * mp.conj(H2) * S
        return float(force), complex(complex_power)
