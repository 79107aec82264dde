"""One wave at high precision, straight from the Bessel functions and the interface conditions.

It shares no code and no method with `eddybench.analytic`.
"""

import flint
import mpmath as mp


def bessel(kind, order, z):
    """I or K from Arb, whose precision is raised until its error bound is below mpmath's working precision."""
    bits = 2 * mp.mp.prec
    while True:
        with flint.ctx.workprec(bits):
            n, x = (
                flint.acb(*(flint.arb((int(mp.ldexp(part, 400)), -400)) for part in (v.real, v.imag)))
                for v in (order, z)
            )
            value = getattr(x, f"bessel_{kind}")(n)
            if value.rel_accuracy_bits() > mp.mp.prec:
                return mp.mpc(*(mp.ldexp(*map(int, part.mid().man_exp())) for part in (value.real, value.imag)))
        bits *= 2


class Wave:
    """The fundamental of a case with an iron bore. On a sphere, `q` is given."""

    def __init__(self, case, q=None):
        self.case, self.curved, self.s = case, case.geometry != "linear", int(case.geometry == "sphere")
        self.m = mp.mpf(case.fundamental)
        self.q = self.m if q is None else q
        self.omega = 2 * mp.pi * case.frequency
        self.slip = self.omega - self.m * mp.mpf(case.rotor_speed)
        self.nu = [[[mp.mpc(entry) for entry in row] for row in layer.nu] for layer in case.layers]

        self.mix, state = [], (mp.mpc(1), mp.mpc(0))
        for index, layer in enumerate(case.layers):
            if index == 0 and case.solid:
                self.mix.append((1, 0))
            else:
                (a, b), (c, d) = self.solutions(index, mp.mpf(case.edges[index]))
                determinant = a * d - b * c
                self.mix.append(
                    ((state[0] * d - state[1] * c) / determinant, (a * state[1] - b * state[0]) / determinant)
                )
            state = self.unscaled(index, mp.mpf(layer.outer))
        self.scale = 1j * self.q * case.stator.mmf / self.lever(mp.mpf(case.edges[-1])) / state[1]
        self.bore = [self.scale * value for value in state]

    def lever(self, x):
        return x if self.curved else 1

    def solutions(self, index, x):
        """(A, H2) of the layer's two solutions."""
        (nu11, nu12), (nu21, nu22) = self.nu[index]
        q, beta2 = self.q, 1j * self.slip * self.case.layers[index].conductivity / nu22
        c = -1j * q * (nu12 + nu21) / (2 * nu22)
        if not self.curved:
            rates = [c + sign * mp.sqrt(c**2 + q**2 * nu11 / nu22 + beta2) for sign in (1, -1)]
            pairs = [(mp.exp(rate * x), rate * mp.exp(rate * x)) for rate in rates]
        else:
            e = c - mp.mpf(self.s) / 2
            n = mp.sqrt(e**2 + (q**2 * nu11 - self.s * 1j * q * nu12) / nu22)
            if beta2 == 0:
                pairs = [(x**power, power * x ** (power - 1)) for power in (e + n, e - n)]
            else:
                beta, pairs = mp.sqrt(beta2), []
                for kind, sign in (("i", 1), ("k", -1)):
                    f, above = (x**e * bessel(kind, order, beta * x) for order in (n, n + 1))
                    pairs.append((f, (e + n) / x * f + sign * beta * above))
        return [
            (A, -1j * q * nu21 * A / self.lever(x) - nu22 * (slope + self.s * A / self.lever(x))) for A, slope in pairs
        ]

    def unscaled(self, index, x):
        pairs = self.solutions(index, x)
        return [sum(weight * pair[k] for weight, pair in zip(self.mix[index], pairs, strict=True)) for k in (0, 1)]

    def field(self, x):
        """A, B1 and B2."""
        index, x = int(self.case.layer_at(x)), mp.mpf(x)
        A, H2 = (self.scale * value for value in self.unscaled(index, x))
        B1 = -1j * self.q * A / self.lever(x)
        return complex(A), complex(B1), complex((H2 - self.nu[index][1][0] * B1) / self.nu[index][1][1])

    def force_and_power(self):
        """Of a linear or cylindrical machine."""
        (A, H2), L = self.bore, self.lever(mp.mpf(self.case.edges[-1]))
        area = self.case.length * 2 * mp.pi * (L if self.curved else 1 / self.m)
        force = mp.re(H2 * mp.conj(-1j * self.q * A / L)) / 2 * area * L
        return float(force), complex(-0.5j * self.omega * A * mp.conj(H2) * area)
