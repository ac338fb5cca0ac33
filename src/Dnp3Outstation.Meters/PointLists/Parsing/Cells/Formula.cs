using System.Text.RegularExpressions;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>What a cell does to a number: a factor and an offset, perhaps with a further factor that another register holds.</summary>
internal sealed partial record Formula(double Factor, double Offset = 0)
{
    private const int LongestFormula = 200;
    private const string Value = "x|value|val|raw|reg|register";
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    /// <summary>The name of the row that holds the further factor, or its address.</summary>
    public string? Register { get; init; }

    public FactorKind Kind { get; init; }

    public bool IsIdentity => this is { Factor: 1, Offset: 0, Register: null };

    /// <summary>Whether the text does arithmetic on a register's value, whether or not it can be read.</summary>
    public static bool MentionsTheValue(string text) => text.Length <= LongestFormula && Arithmetic().IsMatch(text);

    /// <summary>Reads <c>x/1000</c>, <c>(x - 500) * 0.1</c>, <c>*10</c>, <c>10^-2</c> or <c>x * pow(10, sf['40075'])</c>.</summary>
    /// <returns>Null if the text is anything but a straight line.</returns>
    public static Formula? Parse(string text, Numbers numbers)
    {
        if (text.Length > LongestFormula)
        {
            return null;
        }

        if (Call().Match(text) is { Success: true } call)
        {
            var argument = call.Groups["argument"].Value.Trim();
            return Cell.Key(call.Groups["function"].Value) switch
            {
                "scalereg" => new(1) { Register = argument, Kind = FactorKind.Divisor },
                "scaleregpow10" => new(1) { Register = argument, Kind = FactorKind.PowerOfTen },
                _ => Line(argument, numbers),
            };
        }

        text = Pow().Replace(text.Replace("**", "^", StringComparison.Ordinal), "10^(");
        if (PowerInRegister().Match(text) is not { Success: true } power)
        {
            return Line(text, numbers);
        }

        var before = power.Groups["before"].Success ? power.Groups["before"].Value : "x";
        var shift = power.Groups["shift"].Success
            ? numbers.Parse(power.Groups["shift"].Value.Replace(" ", "", StringComparison.Ordinal), out _)
            : 0;
        return shift is not null && !before.AsSpan().ContainsAny('+', '-') && Line(before, numbers) is { Offset: 0 } rest
            ? new(rest.Factor * Math.Pow(10, shift.Value)) { Register = power.Groups["row"].Value, Kind = FactorKind.PowerOfTen }
            : null;
    }

    private static Formula? Line(string text, Numbers numbers)
    {
        text = Times().Replace(Assignment().Replace(text, ""), "*");
        var parser = new Parser(text is ['*' or '/' or '÷', ..] ? "x" + text : text, numbers);
        var (slope, constant) = parser.Whole();
        return !double.IsFinite(slope + constant) ? null : parser.HasValue ? new(slope, constant) : new(constant);
    }

    [GeneratedRegex($@"(^|[(=*]\s?)({Value})\s?([-+*/÷×<>]\s?[-(0-9a-z]|$)|^[*/÷×x]\s?[0-9][0-9.,]*$|^scale\w*\(|^mod10k", AnyCase)]
    private static partial Regex Arithmetic();

    [GeneratedRegex(@"^(?<function>scale|scale_reg|scale_reg_pow_10)\((?<argument>[^()]+)\)$", AnyCase)]
    private static partial Regex Call();

    [GeneratedRegex(@"(math\.)?pow\(\s?10\s?,\s?", AnyCase)]
    private static partial Regex Pow();

    [GeneratedRegex(
        """
        ^((?<before>[^^]+?)\s?[*×]\s?)? 10\s?\^\s?\(?
        (sf\[['"]?(?<row>\w+)['"]?\] | (?<row>(?!x\b)[a-z]\w*)) \s?(?<shift>[-+]\s?[0-9]+(?=\)))? \)?$
        """,
        AnyCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex PowerInRegister();

    [GeneratedRegex(@"^(\w+\s?)?=\s?")]
    private static partial Regex Assignment();

    // The x of x10 and of "value x 10" is a sign, not the value.
    [GeneratedRegex(@"×|(?<=^|[\s0-9])x(?=\s?[0-9])", AnyCase)]
    private static partial Regex Times();

    [GeneratedRegex($@"[0-9][0-9.,]*(e[-+]?[0-9]+)?|(?<value>{Value})\b|\S", AnyCase)]
    private static partial Regex Token();

    /// <summary>Works an expression out as slope times value plus constant. Whatever is not of that form comes out as NaN.</summary>
    private sealed class Parser(string text, Numbers numbers)
    {
        private static readonly (double Slope, double Constant) Unreadable = (double.NaN, double.NaN);

        private readonly Queue<Match> _tokens = new(Token().Matches(text));

        public bool HasValue { get; private set; }

        public (double Slope, double Constant) Whole() => Sum() is var sum && _tokens.Count == 0 ? sum : Unreadable;

        private bool Take(string token) => _tokens.TryPeek(out var next) && next.Value == token && _tokens.TryDequeue(out _);

        private (double Slope, double Constant) Sum()
        {
            var sum = Product();
            while ((Take("+") ? 1 : Take("-") ? -1 : 0) is not 0 and var sign)
            {
                var term = Product();
                sum = (sum.Slope + (sign * term.Slope), sum.Constant + (sign * term.Constant));
            }

            return sum;
        }

        private (double Slope, double Constant) Product()
        {
            var left = Power();
            while ((Take("*") ? '*' : Take("/") || Take("÷") ? '/' : ' ') is not ' ' and var operation)
            {
                var right = Power();
                left = (operation, left.Slope, right.Slope) switch
                {
                    ('*', _, 0) => (left.Slope * right.Constant, left.Constant * right.Constant),
                    ('*', 0, _) => (left.Constant * right.Slope, left.Constant * right.Constant),
                    ('/', _, 0) => (left.Slope / right.Constant, left.Constant / right.Constant),
                    _ => Unreadable,
                };
            }

            return left;
        }

        private (double Slope, double Constant) Power()
        {
            if (Take("-"))
            {
                var negated = Power();
                return (-negated.Slope, -negated.Constant);
            }

            // In some languages x^2 is an exclusive or.
            var atom = Atom();
            return !Take("^") ? atom : atom == (0, 10) && Power() is (0, var exponent) ? (0, Math.Pow(10, exponent)) : Unreadable;
        }

        private (double Slope, double Constant) Atom()
        {
            if (Take("("))
            {
                return Sum() is var inner && Take(")") ? inner : Unreadable;
            }

            if (!_tokens.TryDequeue(out var token))
            {
                return Unreadable;
            }

            HasValue |= token.Groups["value"].Success;
            return token.Groups["value"].Success ? (1, 0) : (0, numbers.Parse(token.Value, out _) ?? double.NaN);
        }
    }
}
