import type { Language } from "../package/api.js";

/** Each language's name, and its examples by title. */
export const LANGUAGES: Record<Language, { name: string; examples: Record<string, string> }> = {
  asciimath: {
    name: "AsciiMath",
    examples: {
      "Bell curve": "1/(sigma sqrt(2 pi)) e^(-(x - mu)^2/(2 sigma^2))",
      "Square wave": "4/pi sum_(k=1)^8 sin((2k-1) x)/(2k-1)",
      Cases: '{(x^2, if x < 0), (sqrt x, "otherwise"):}',
      Integral: "int_0^oo e^(-x^2) dx = sqrt(pi)/2",
      Matrix: "[(cos t, -sin t), (sin t, cos t)] ((x), (y))",
    },
  },
  asciimath2ml: {
    name: "asciimath2ml",
    examples: { Mean: "{a + x}/2", Matrix: "[| a; b ;; c; d |]", Limit: "lim_{n -> oo} 1/n = 0" },
  },
  mep: {
    name: "MEP calculator",
    examples: {
      "Damped wave": "a * exp(-x/4) * cos(3x)",
      Powers: "2^3^2",
      Percent: "price * (1 + 19%)",
      "Three slips": "sine(x) + 2**(3 - x",
    },
  },
  meval: {
    name: "mEval",
    examples: { Parabola: "a x^2 + b x + c", Greek: "\\sin(&alpha;) + y_1^2" },
  },
  emexpr: {
    name: "EmExpr",
    examples: {
      Sensor: "volts = raw * 3.3 / 4096; (volts - 0.5) * 100",
      Limiter: "if(x > limit, limit, max(x, -limit))",
    },
  },
  cexpr: {
    name: "C expressions",
    examples: {
      "Two bytes": "(int16_t)(A << 8 | B) / 10.0",
      Limiter: "x > limit ? limit : x < -limit ? -limit : x",
    },
  },
  tcl: {
    name: "Tcl expr",
    examples: {
      Choice: "$x < 0 ? -$x : sqrt($x)",
      Collatz: "$n % 2 ? 3*$n + 1 : $n / 2",
      "Large integer": "2**200 - 1",
    },
  },
};

export function firstExample(language: Language): string {
  return Object.values(LANGUAGES[language].examples)[0] ?? "";
}

/** The grammars in `grammars/`, by name, each with a formula to start from. */
export const OWN_LANGUAGES: Record<string, { title: string; formula: string }> = {
  spreadsheet: { title: "Spreadsheet", formula: "=IF(x>0, SUM(x,B1)*10%, 0)" },
  rpn: { title: "RPN", formula: "x x * 1 + sqrt" },
  lisp: { title: "Lisp", formula: "(* (+ 1 2 x) (sin x))" },
};

export const FIRST_SHEET = `# A thermistor, read by a 12-bit converter.
input adc in 100..4000 step 1   # the reading
input B = 3950 in 3000..4500    # in K

R_25 = 10000                    # in Ω
R = 10000 * adc / (4095 - adc)
T_K = 1 / (1/298.15 + ln(R/R_25)/B)
output T = T_K - 273.15         # in °C

example adc = 2048 gives T = 24.99
example adc = 1000 gives T = 52.80
`;

/** The titles of the sheets in `sheets/`, by name. */
export const SHEETS: Record<string, string> = {
  thermistor: "Thermistor",
  pt100: "PT100",
  altitude: "Altimeter",
  battery: "Battery gauge",
  pid: "PID controller",
  low_pass: "Filter",
  ohmmeter: "Ohmmeter",
};
