using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>Tells an outstation how the registers of a map count.</summary>
internal static class RegisterCounts
{
    /// <summary>Guards every number, since a point list of its own may show any of them as a counter.</summary>
    public static void Guard(MeterContext context, int unit, IEnumerable<ListedPoint> rows)
    {
        foreach (var row in rows)
        {
            if (row.Source is { Readable: true, Encoding: not (RegisterEncoding.Text or RegisterEncoding.Boolean) } source)
            {
                context.GuardCount(row.Quantity, RuleOf(row, source, unit));
            }
        }
    }

    private static CountRule RuleOf(ListedPoint row, RegisterSource source, int unit)
    {
        var isSigned = source.Encoding
            is RegisterEncoding.TwosComplement or RegisterEncoding.SignAndMagnitude or RegisterEncoding.SignedModulo10000;
        var isNet = source.IsNet || row.Name.Split(' ', '.', '_', '-', '(', ')', ',').Contains("net", StringComparer.OrdinalIgnoreCase);
        double? decimalRange = source.Encoding == RegisterEncoding.Modulo10000 && row.ScaleRegister is null
            ? Math.Pow(10_000, source.Length)
            : null;

        // Under a scale register the worth of a step varies, so a wrap is known only by a stated roll-over.
        var hasWidth = source.Encoding is RegisterEncoding.Unsigned or RegisterEncoding.TwosComplement && row.ScaleRegister is null;
        return new()
        {
            Step = source.Scaling.Factor,
            Zero = source.Scaling.Offset,
            Bits = hasWidth ? source.Bits : null,
            RollOver = row.RollOver ?? (decimalRange * Math.Abs(source.Scaling.Factor)),
            MaxPerHour = row.MaxRate,
            Falls = row.Falls ? CountFalls.ToZero : isSigned || isNet ? CountFalls.Freely : CountFalls.Never,
            Place = ((long)unit << 32) | ((long)source.Table << 24) | ((long)source.FirstBit << 16) | (uint)source.Address,
        };
    }
}
