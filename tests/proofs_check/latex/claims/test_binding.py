"""What names mean where. The last step of each text holds, and is flagged with a slip in it."""

import pytest

TEXTS = {
    # text, a part of its last step, the slip in its place
    "inline, after its use": (r"We get \[ (1+u) w = 1 - u^2 \] where $w = 1 - u$.", "- u^2", "+ u^2"),
    "in German": (r"Mit $v = 1-u$ gilt für alle $u$ \[ u^2 - v^2 = 2u - 1 \]", "2u", "3u"),
    "a square": (r"Let \[ k^2 = 1 - c^2 \] and so \[ k^4 = 1 - 2c^2 + c^4 \]", "2c", "3c"),
    "two signs": (r"Let \[ g_\pm = a \pm b \] so that \[ g_+ g_- = a^2 - b^2 \]", "- b", "+ b"),
    "a recurrence": (
        r"Put $a_0 = 1$ and \[ a_{n+1} = 2 a_n + 1 . \] Then \[ a_n + 1 = 2^{n+1} \]",
        "2^{n+1}",
        "2^{n+2}",
    ),
    "a recurrence of functions": (
        r"With $p_0(x) = 1$, $p_1(x) = x$ and \[ p_{n+1}(x) = 2x p_n(x) - p_{n-1}(x) \] we have"
        r"\[ p_n(\cos t) = \cos nt \]",
        r"\cos nt",
        r"\sin nt",
    ),
    "a power in brackets": (r"Write \[ x^{[k]} := x(x+k) \] so \[ (a-1)^{[2]} = a^2 - 1 \]", "- 1", "+ 1"),
    "a transform": (
        r"Define \[ \mathcal{L}\{f(t)\} = \int_0^\infty e^{-st} f(t)\,dt \] and get"
        r"\[ \mathcal{L}\{t^2\} = \frac{2}{s^3} \]",
        "s^3",
        "s^2",
    ),
    "the author's own T": (r"Let \[ T_k(x) = k x \] and thus \[ T_2(x)^2 = 4x^2 \]", "4x", "2x"),
    "an inverse": (r"Let \[ a := \ln(1+\alpha) \] or, inverted, \[ \alpha = e^a - 1 \]", "- 1", "+ 1"),
    "past a bad definition": (r"Let \[ q := \bigoplus f \] and \[ (q+1)^2 = q^2 + 2q + 1 \]", "2q", "3q"),
    "a range before": (r"For $x < 0$ we have \[ \sqrt{x^2} + 2x = x \]", "+ 2x", "- 2x"),
    "a range after": (r"So \[ \arccos\cos t = 2\pi - t \] for $\pi < t < 2\pi$.", r"2\pi - t", r"\pi - t"),
    "a kind": (r"For integer $\nu$, \[ \cos\pi\nu = (-1)^\nu \]", r"\cos", r"\sin"),
    "a given": (r"Since \[ x^2 + y^2 = r^2 \] we get \[ (r-x)(r+x) = y^2 \]", "y^2", "y^3"),
    "an equation for a function": (
        r"From \[ s^2 X(s) - 1 + X(s) = s \] we find \[ X(s) = \frac{s+1}{s^2+1} \]",
        "s+1",
        "s-1",
    ),
    "an unknown in a derivative": (
        r"\[ \frac{d}{dx}\left(x \frac{dy}{dx}\right) = \frac{dy}{dx} + x \frac{d^2y}{dx^2} \]",
        "+",
        "-",
    ),
    "vectors": (
        r"\[ \vec a \times (\vec b \times \vec c) = "
        r"(\vec a \cdot \vec c) \vec b - (\vec a \cdot \vec b) \vec c \]",
        "-",
        "+",
    ),
    "plain matrices": (r"\[ (A + AB)^T = A^T + B^T A^T \]", "+ B^T", "- B^T"),
    "printed terms": (r"\[ \tan x = x + \frac{x^3}{3} + \frac{2x^5}{15} + \dots \]", "2x", "3x"),
    "an approximation": (r"For $x \ll 1$, \[ \sqrt{1+x} \approx 1 + \frac{x}{2} \]", "{2}", "{3}"),
    "an index i": (r"\[ (-1)^i (-1)^{i+1} + i = i - 1 \]", "- 1", "+ 1"),
    "letters of mathbbol": (r"\[ \sin 2\bbphi = 2 \sin\bbphi \cos\bbphi \]", "= 2", "= 3"),
    "a rounded decimal": (r"\[ \sqrt2 = 1.414 \]", "414", "416"),
    "an unreadable middle": (r"\[ (x+1)^2 = \oint f = x^2 + 2x + 1 \]", "2x", "3x"),
}


@pytest.mark.parametrize(("text", "part", "slip"), TEXTS.values(), ids=TEXTS)
def test_it_holds_and_its_slip_is_flagged(audit, text, part, slip):
    assert audit(text)[-1].verdict == "tested"
    end = text.rindex(r"\]")
    before, found, after = text[:end].rpartition(part)
    assert found
    assert audit(before + slip + after + text[end:])[-1].verdict in ("suspect", "refuted")


def test_a_step_names_the_given_that_it_follows_from(audit):
    given, step = audit("Let\n\\[ u + v = uv \\]\nso that\n\\[ (u-1)(v-1) = 1 \\]")
    assert (given.verdict, given.cause) == ("undecided", "given")
    assert step.holds and "follows from line 2" in step.reason


@pytest.mark.parametrize(
    "text",
    [
        r"\[ (x+1)^2 = x^2 + 3x + 1 = x(x+2) + 1 \]",  # one false step implies the other
        r"At $x = 0$ it vanishes. Then \[ \sin^2 x + \cos^3 x = 1 \]",
        r"The field $B_0$ is constant: \[ (2 B_0)^2 = 4 B_0^3 \]",
        r"Suppose $f(x) = K$. Then \[ f(y) - f(f(x)) = f'(c) (y - x) \]",
        r"\[ (AB)^T = A^T B^T \]",
        r"\[ |a + b| \ge |a| + |b| \]",
        r"\[ a b > 0 \]",
        r"\[ \sin x \approx x - \frac{x^3}{7} \]",
        r"\[ f(a+b) = f(a) + f(b) \]",
        r"\[ (2 \,\, 6)^\top = (3 \,\, 4)^\top \]",
        r"\[ (f + g)(x) = f x + g x \]",
        r"For complex $w$, \[ \sqrt{w^2} = w \]",
    ],
)
def test_no_guess_passes_what_is_false(audit, text):
    assert not any(result.holds for result in audit(text))


@pytest.mark.parametrize(
    "text",
    [
        r"Take \[ f(t) = t \] and in the next example \[ f(t) = t^2 \]",
        r"They anticommute: \[ ab = -ba \]",
        r"\[ \frac{7.2574}{1.3308 \cdot 3.1381} = 1.7377 \]",
        r"\[ du = 2x\,dx \]",
        r"It is periodic: \[ f(t + P) = f(t) \]",
        r"\[ (1.0 \,\, 6.0)^\top = (3.0 \,\, 4.0)^\top \]",
        r"\[ (f * h)(t) = f t h^2 \]",
        r"\[ y_t = y_x \] and in another problem \[ y_t = y_{xx} \]",
        r"If $f(t) = t$ below 1 and is constant above, \[ f(t) = \min(t, 1) \]",
        r"We need \[ x^2 < x \]",
        r"The energy is \[ E \sim \frac{1}{r} \] or \[ r + 1 \sim r^2 + 2r^3 \]",
        r"We have \[ y(k) = q^k \] and for the other input \[ \sum_j h(j) = y(k) = 2 - q^k \]",
        r"With $y = w + z$, \[ y(x, 0) = f(x) \] and we ask that \[ z(x, 0) = f(x) \]",
        r"So \[ a (a u_{xx} + b u_{xy}) + b (a u_{yx} + b u_{yy}) = a^2 u_{xx} + 2ab u_{xy} + b^2 u_{yy} \]",
        r"Since $G$ is odd, \[ h = F(a) - F(a) + \int_{-a}^{a} G(s) \, ds = 0 + 0 \]",
    ],
)
def test_what_is_no_claim_raises_no_alarm(audit, text):
    assert not {result.verdict for result in audit(text)} & {"suspect", "refuted"}


def test_a_pole_undoes_no_step_on_a_guessed_domain(audit):
    formula = r"\[ \Gamma(x)\Gamma(1-x) = \frac{\pi}{\sin\pi x} \]"
    (guessed,) = audit(formula)
    assert guessed.holds and guessed.unevaluated
    assert audit(formula, "x > 0")[0].cause == "undefined"


@pytest.mark.parametrize(
    "text",
    [
        r"Far out, \[ T(z) = O(1/z^4) \] and so \[ 3 T(z) = 2 T(z) \]",
        r"Here \[ \lim_{c \to 1} R_a = R_a \]",
        r"We demand $x(0) = 0$ and go on. With that, \[ x'(1) = 2, \qquad x(0) = 0 \]",
        r"Let $\langle u_1, u_2 \rangle = 0$. Then \[ \langle v, v \rangle + 1 = 1 \]",
        r"So $B = 0$. Next $y = A e^t + B e^{-t}$, or \[ y = A e^t + B \sin t \]",
        r"The generator obeys \[ (J_n^0)^\dagger = J_{-n}^0 \]",
    ],
)
def test_a_guess_that_empties_a_step_does_not_pass_it(audit, text):
    assert not audit(text)[-1].holds


@pytest.mark.parametrize(
    "text",
    [
        r"The ends are tied: \[ A \cos w - B \sin w = A \cos w + B \sin w \]",
        r"It is periodic: \[ x(-\pi) = x(\pi) \]",
        r"The ring closes: \[ u(0, t) = u(\pi, t) \]",
        r"Let \[ y(x, t) = \sin x \cos t \] Next we want \[ y(2, t) = 0 \]",
        r"They are orthogonal: \[ \int_a^b x_1(t) x_2(t) \, dt = 0 \]",
        r"On the circle, \[ \frac{1 + |z|^n}{|1 - z|} = \frac{2}{|1 - z|} \]",
        r"Let the limit exist: \[ \lim_{n \to \infty} (1 + 1/n) = \ell \]",
        r"The energy is $e = -u$. On this orbit \[ \frac{e^2 - 1}{2} = -\frac{3}{56} \]",
        r"The current is imaginary: \[ (J_0^0)^* = -J_0^0 \]",
    ],
)
def test_a_condition_that_an_edit_would_mend_is_no_alarm(audit, text):
    assert audit(text)[-1].verdict in ("undecided", "definition")


@pytest.mark.parametrize(
    ("text", "part", "slip"),
    [
        (
            r"\[ P_{\langle r,s \rangle} = r b + s/b \] \[ P_{\langle 2,1 \rangle} b = 2 b^2 + 1 \]",
            "+ 1",
            "- 1",
        ),
        (
            r"\[ g(r, \Delta r) = r + \Delta r \] \[ g(r, \Delta r) g(r, 0) = r^2 + r \Delta r \]",
            "^2 +",
            "^2 -",
        ),
        (r"\[ h_\times = a \sin t \] \[ h_\times^2 + a^2 \cos^2 t = a^2 \]", r"\cos^2", r"\cos^3"),
        (r"\[ e^{it} + \text{c.c.} = 2 \cos t \]", "2 ", "3 "),
        (r"\[ \sum_{k=0}^\infty 2^{-k} q^k = \frac{2}{2 - q} \quad |q| < 1 \]", "2^{-k}", "2^{k^2}"),
    ],
)
def test_what_physicists_type_holds_and_its_slip_does_not(audit, text, part, slip):
    assert audit(text)[-1].holds
    assert not audit(text.replace(part, slip))[-1].holds


def test_a_series_that_a_slip_makes_diverge_is_suspect(audit):
    (result,) = audit(r"For $0 < q < 1$, \[ \sum_{k=0}^\infty q^n = \frac{1}{1 - q} \]")
    assert (result.verdict, result.cause, result.repair["new"]) == ("suspect", "diverges", "k")


@pytest.mark.parametrize(
    "text",
    [
        r"For matrices, \[ \operatorname{Tr}(AB) = \operatorname{Tr} A \, \operatorname{Tr} B \]",
        r"Let $A$ and $B$ be $n \times n$ matrices. Then \[ (AB)^{-1} = A^{-1} B^{-1} \]",
        r"For operators $\hat x, \hat p$, \[ (\hat x + \hat p)^2 = \hat x^2 + 2 \hat x \hat p + \hat p^2 \]",
        r"With the entries $H_{ij}$, \[ H_{ij} + H_{ji} = 2 H_{ij} \]",
        r"\[ \frac{\partial}{\partial x_k} \sum_i x_i^2 = 0 \]",
        r"\[ \delta(\phi^2) = \phi \, \delta\phi \]",
        r"\[ \|u + v\| \ge \|u\| + \|v\| \]",
        r"Let $u = u(x)$. Then \[ \frac{d}{dx}(uv) = u \frac{dv}{dx} \]",
        r"\[ d(uv) = u \, dv \]",
        r"\[ \int_0^1 f \, dx = f \]",
        r"\[ \mathbb{E}[XY] = X \, \mathbb{E}[Y] \]",
        r"\[ \psi^* \partial_x \psi - \psi \partial_x \psi^* = 0 \]",
        r"For all $x$, \[ \sin x \le x \]",
    ],
)
def test_no_guess_overrides_what_the_notation_says(audit, text):
    assert not audit(text)[-1].holds


@pytest.mark.parametrize(
    "text",
    [
        r"At the inclination $i$ of the orbit, \[ \sin i = \frac12 \]",
        r"The correlation function $\zeta$ starts at \[ \zeta(0) = 1 \]",
        r"A year has \[ 365 \times 24 \times 3600 = 3 \times 10^7 \] seconds.",
        r"We count modulo $2\pi$: \[ \frac{3\pi}{2} + \pi = \frac{\pi}{2} \]",
        r"The angle is \[ \arctan 1 = 45 \] degrees.",
        r"To first order, \[ (1 + \epsilon)^2 = 1 + 2\epsilon \]",
        r"The trace is \[ \delta_{ii} = 3 \]",
        r"Here \[ -(b + c) = |b| + |c| \]",
        r"So \[ B_k \partial_k B_i = B_k \partial_k B_i + B_i \partial_k B_k + 0 B_i \]",
        r"The peak lies at \[ 3 (1 - e^{-x}) = x \]",
        r"In the plane, \[ \det(2 \mathbf{A}) = 4 \det \mathbf{A} \]",
    ],
)
def test_what_is_true_as_it_is_meant_is_no_alarm(audit, text):
    assert audit(text)[-1].verdict in ("undecided", "definition")


@pytest.mark.parametrize("derivative", ["f'(t)", r"\dot f(t)"])
def test_the_derivative_of_a_known_function_is_a_claim(verdicts, derivative):
    text = rf"Let \[ f(t) = t^3 \] so that \[ {derivative} = 3t^2 \]"
    assert verdicts(text) == "definition tested"
    assert verdicts(text.replace("3t^2", "2t^2")) == "definition suspect"


def test_no_range_in_the_prose_rules_out_a_row_of_cases(audit):
    text = r"For $x > 1$ we have \[ |x^2 - 1| = \begin{cases} x^2 - 1 & x > 1 \\ %s & x \le 1 \end{cases} \]"
    assert not audit(text % "7x")[0].holds
    assert audit(text % "1 - x^2")[0].holds


def test_far_remarks_that_leave_two_points_pass_nothing(audit):
    text = r"""Let $t$ be an integer. So far so good. \[ a = b \] Now take $0 \le t \le 1$. That is all.
        \[ c = d \] Much later. We see more. Then \[ (1 + t^2)^3 = (1 + t)^3 \]"""
    assert not audit(text)[-1].holds


def test_a_bound_passes_no_later_formula_for_the_name(audit):
    text = r"As $z \to \infty$, \[ T(z) = O(z^{-4}) \] So \[ T(z) = z^{-5} \lim_{q \to 0} (7 + q) \]"
    assert not audit(text)[-1].holds


def test_an_argument_that_only_carries_an_index_takes_no_other(audit):
    text = r"Let \[ P(G_n) = n b^2 \] Then \[ b P(G_%s) = n b^3 \]"
    assert audit(text % "n")[-1].holds
    assert not audit(text % "m")[-1].holds


def test_no_guess_rules_out_a_row_of_cases(audit):
    text = r"""Let \[ k^2 = \frac{1-(b-r)^2}{4br} \] where $k_c = \sqrt{1-k^2}$. Then
        \[ k_c = \begin{cases} \sqrt{\frac{(b+r)^2-1}{4br}} & k^2 \le 1 \\ 7 & k^2 > 1 \end{cases} \]"""
    assert not any(result.holds for result in audit(text))
