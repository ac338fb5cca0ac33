using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>Tells an outstation how the registers of a map count.</summary>
internal static class RegisterCounts
{
    // "Day" alone is as often a tariff, whose count never starts again.
    private static readonly string[] Periods =
    [
        " daily ", " today ", " todays ", " weekly ", " monthly ", " yearly ",
        " this day ", " this week ", " this month ", " this year ", " current day ", " current month ", " current year ",
    ];

    /// <summary>Guards every number, since a point list of its own may show any of them as a counter.</summary>
    public static void Guard(MeterContext context, int unit, IEnumerable<ListedPoint> rows)
    {
        foreach (var row in rows)
        {
            if (row.Source is { Readable: true, Encoding: not (RegisterEncoding.Text or RegisterEncoding.Boolean) })
            {
                context.GuardCount(row.Quantity, RuleOf(row, unit));
            }
        }
    }

    /// <summary>The rule of a row while its scale register, if it has one, multiplies it by so much.</summary>
    public static CountRule RuleOf(ListedPoint row, int unit, double? multiplier = null)
    {
        var source = row.Source!;

        // Under a scale register the width means nothing until that has been read.
        var hasWidth = row.ScaleRegister is null || multiplier is not null;
        double? decimalRange = hasWidth && source.Encoding == RegisterEncoding.Modulo10000 ? Math.Pow(10_000, source.Length) : null;
        return new()
        {
            Step = source.Scaling.Factor,
            Zero = source.Scaling.Offset,
            Multiplier = multiplier ?? 1,
            Bits = hasWidth && source.Encoding is RegisterEncoding.Unsigned or RegisterEncoding.TwosComplement ? source.Bits : null,
            RollOver = row.RollOver ?? (decimalRange * Math.Abs(source.Scaling.Factor * (multiplier ?? 1))),
            MaxPerHour = row.MaxRate,
            Falls = (row.Falls, source.IsNet) switch
            {
                (true, _) => CountFalls.ToZero,
                (_, true) => CountFalls.Freely,
                (_, false) => CountFalls.Never,
                _ => LikelyFalls(row.Name, source.Encoding),
            },
            Place = ((long)unit << 32) | ((long)source.Table << 24) | ((long)source.FirstBit << 16) | (uint)source.Address,
        };
    }

    private static CountFalls LikelyFalls(string name, RegisterEncoding encoding)
    {
        var words = $" {string.Concat(name.Select(letter => char.IsLetterOrDigit(letter) ? letter : ' '))} ";
        var isSigned = encoding
            is RegisterEncoding.TwosComplement or RegisterEncoding.SignAndMagnitude or RegisterEncoding.SignedModulo10000;
        return Has(" net ") ? CountFalls.Freely
            : Array.Exists(Periods, Has) ? CountFalls.ToZero
            : isSigned ? CountFalls.Freely
            : CountFalls.Never;

        bool Has(string phrase) => words.Contains(phrase, StringComparison.OrdinalIgnoreCase);
    }
}
