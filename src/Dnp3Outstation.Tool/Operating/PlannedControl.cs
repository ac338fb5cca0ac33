using System.Globalization;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Testing;
using Dnp3Outstation.Tool.Master;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Operating;

/// <summary>A control as the user asked for it, in a form that the outstation is known to take.</summary>
/// <param name="Type">Binary output or analog output.</param>
/// <param name="Index">The output's index.</param>
/// <param name="Control">What is sent.</param>
/// <param name="Action">What it does, in words.</param>
internal sealed record PlannedControl(PointType Type, int Index, Control Control, string Action)
{
    /// <summary>A code's first word here is the one that is printed.</summary>
    public static readonly (string Word, ControlCode Code)[] Codes =
    [
        ("latch-on", ControlCode.LatchOn), ("latch-off", ControlCode.LatchOff), ("close", ControlCode.Close), ("trip", ControlCode.Trip),
        ("open", ControlCode.Trip), ("pulse-on", ControlCode.PulseOn), ("pulse-off", new(0x02)),
    ];

    /// <summary>The object as the outstation will read it.</summary>
    public DecodedObject Decoded => DecodedFragment.Decode([0xC0, (byte)FunctionCode.Operate, .. Control.ToOctets()])!.Objects.Single();

    public static PlannedControl Binary(int index, Crob block, PointLabels labels)
    {
        var word = Array.Find(Codes, known => known.Code == block.Code).Word ?? $"code 0x{block.Code.Value:X2}";
        var details = (block.OnTime > 0 ? $", on {block.OnTime} ms" : "") + (block.OffTime > 0 ? $", off {block.OffTime} ms" : "")
            + (block.Count != 1 ? $", {block.Count} times" : "");
        return new(PointType.BinaryOutput, index, Fit(Control.Binary(index, block), labels), word + details);
    }

    /// <summary>A set-point, by default in the narrowest variation that holds it. It is never rounded or clamped.</summary>
    public static PlannedControl Analog(int index, double value, int? variation, PointLabels labels)
    {
        var point = labels.Map?.Find(PointType.AnalogOutput, index);
        var size = point is null ? null : labels.SizeOf(point);
        var counts = size?.ToCounts(value) ?? value;
        var action = string.Create(CultureInfo.InvariantCulture, $"set to {value} {size?.Unit}").TrimEnd()
            + (counts == value ? "" : string.Create(CultureInfo.InvariantCulture, $" ({counts} on the wire)"));

        // Level 1 outstations take only variation 2, which comes first. A point that holds whole counts gets no fraction.
        int[] choices = variation is { } given ? [given] : point?.Options.Variation is 1 or 2 ? [2, 1] : [2, 1, 3, 4];
        var control = Control.VariationsFor(counts).Intersect(choices).Select(number => Control.Analog(index, counts, number))
            .OrderBy(each => !Accepts(labels, each, Qualifier.Index16) && !Accepts(labels, each, Qualifier.Index8)).FirstOrDefault();
        return control is not null
            ? new(PointType.AnalogOutput, index, Fit(control, labels), action)
            : throw ToolException.BadInput($"Analog output {index} cannot be {action}: "
                + (variation is null ? "it takes whole numbers of up to 32 bits." : $"g41v{variation} does not hold that number exactly."));
    }

    private static Control Fit(Control control, PointLabels labels) =>
        !Accepts(labels, control, Qualifier.Index8) && Accepts(labels, control, Qualifier.Index16)
            ? control.With(Qualifier.Index16)
            : control;

    private static bool Accepts(PointLabels labels, Control control, Qualifier qualifier) =>
        labels.Map?.Options.Requests.Rules.Any(rule => rule.Group == control.Group
            && (rule.Variation ?? control.Variation) == control.Variation && rule.Qualifiers.Contains(qualifier)) ?? true;
}
