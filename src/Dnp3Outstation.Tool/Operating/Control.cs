using System.Buffers.Binary;
using System.Globalization;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Tool.Master;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Operating;

/// <summary>One control for one output.</summary>
/// <param name="Type">Binary output or analog output.</param>
/// <param name="Index">The output's index.</param>
/// <param name="Layout">The control's object.</param>
/// <param name="Fields">Its code and times, or its number on the wire.</param>
/// <param name="Action">What it does, in words.</param>
internal sealed record Control(PointType Type, int Index, Variation Layout, ObjectValue Fields, string Action)
{
    public static readonly (string Word, ControlCode Code)[] Codes =
    [
        ("latch-on", ControlCode.LatchOn), ("latch-off", ControlCode.LatchOff), ("close", ControlCode.Close), ("trip", ControlCode.Trip),
        ("pulse-on", ControlCode.PulseOn), ("pulse-off", new(0x02)),
    ];

    public static Control Binary(int index, RelayBlock block)
    {
        var word = Array.Find(Codes, known => known.Code == block.Code).Word ?? $"code 0x{block.Code.Value:X2}";
        var details = (block.OnTime > 0 ? $", on {block.OnTime} ms" : "") + (block.OffTime > 0 ? $", off {block.OffTime} ms" : "")
            + (block.Count != 1 ? $", {block.Count} times" : "");
        return new(PointType.BinaryOutput, index, Variations.Get(Variations.RelayBlockGroup, 1), new() { Relay = block }, word + details);
    }

    /// <summary>A set-point, by default in the narrowest variation that holds it. It is never rounded or clamped.</summary>
    public static Control Analog(int index, double value, int? variation, PointLabels labels)
    {
        var point = labels.Map?.Find(PointType.AnalogOutput, index);
        var size = point is null ? null : labels.SizeOf(point);
        var counts = size?.ToCounts(value) ?? value;
        var action = string.Create(CultureInfo.InvariantCulture, $"set to {value} {size?.Unit}").TrimEnd()
            + (counts == value ? "" : string.Create(CultureInfo.InvariantCulture, $" ({counts} on the wire)"));

        // Level 1 outstations take only variation 2, so it comes first. A point that holds whole counts gets no fraction.
        int[] choices = variation is { } given ? [given] : point?.Options.Variation is 1 or 2 ? [2, 1] : [2, 1, 3, 4];
        var layout = choices.Where(number => Holds(number, counts)).Select(number => Variations.Get(Variations.AnalogBlockGroup, number))
            .OrderBy(each => !Accepts(labels, each, Qualifier.Index16) && !Accepts(labels, each, Qualifier.Index8)).FirstOrDefault();
        return layout is not null
            ? new(PointType.AnalogOutput, index, layout, new() { Value = counts }, action)
            : throw ToolException.BadInput($"Analog output {index} cannot be {action}: "
                + (variation is null ? "it takes whole numbers of up to 32 bits." : $"g41v{variation} does not hold that number exactly."));
    }

    /// <summary>The header and the object, with a status of 0.</summary>
    public byte[] Encode(PointLabels labels)
    {
        var isNarrow = Index <= byte.MaxValue && (Accepts(labels, Layout, Qualifier.Index8) || !Accepts(labels, Layout, Qualifier.Index16));
        var buffer = new byte[32];
        var writer = new FragmentWriter(buffer);
        writer.TryIndex(Layout, isNarrow ? Qualifier.Index8 : Qualifier.Index16, Index);
        if (Fields.Relay is { } relay)
        {
            (writer.Free[0], writer.Free[1]) = (relay.Code.Value, relay.Count);
            BinaryPrimitives.WriteUInt32LittleEndian(writer.Free[2..], relay.OnTime);
            BinaryPrimitives.WriteUInt32LittleEndian(writer.Free[6..], relay.OffTime);
        }
        else
        {
            ObjectEncoder.Write(writer.Free, Layout, [new Sample { Value = Fields.Value.GetValueOrDefault() }], wrap: false);
        }

        return buffer[..(writer.Length + Layout.Size)];
    }

    private static bool Holds(int variation, double number) => variation switch
    {
        1 => double.IsInteger(number) && number is >= int.MinValue and <= int.MaxValue,
        2 => double.IsInteger(number) && number is >= short.MinValue and <= short.MaxValue,
        3 => (float)number == number || (!double.IsInteger(number)
            && double.Parse(((float)number).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) == number),
        _ => double.IsFinite(number),
    };

    private static bool Accepts(PointLabels labels, Variation layout, Qualifier qualifier) =>
        labels.Map?.Options.Requests.Rules.Any(rule => rule.Group == layout.Group && (rule.Variation ?? layout.Number) == layout.Number
            && rule.Qualifiers.Contains(qualifier)) ?? true;
}
