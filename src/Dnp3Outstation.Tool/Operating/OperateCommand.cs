using System.CommandLine;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Testing;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Decode;
using Dnp3Outstation.Tool.Master;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Operating;

/// <summary><c>operate</c>: sends one control, once.</summary>
internal sealed class OperateCommand(Terminal terminal)
{
    private const uint DefaultPulse = 1000;

    private readonly TargetFlags _target = new();
    private readonly Option<string> _index = Flag.Text("--index", "N", "The output's index.");
    private readonly Option<string> _name = Flag.Text("--name", "NAME", "The output's name in --device or --points.");
    private readonly Option<string> _code =
        Flag.Text("--code", "CODE", "Sends a CROB: latch-on, latch-off, close, trip (or open), pulse-on, pulse-off, or 0xNN.");
    private readonly Option<string> _value = Flag.Text("--value", "NUMBER",
        "Sends an analog output value, in the unit that poll shows for the output.");
    private readonly Option<bool> _direct = Flag.Switch("--direct", "Uses direct operate, in place of select before operate.");
    private readonly Option<bool> _noAck = Flag.Switch("--no-ack", "With --direct: uses DIRECT_OPERATE_NR, which gets no response.");
    private readonly Option<string> _onTime = Flag.Text("--on-time", "TIME", "How long a pulse, trip or close lasts; 1s by default.");
    private readonly Option<string> _offTime = Flag.Text("--off-time", "TIME", "The time off between pulses.");
    private readonly Option<string> _count = Flag.Text("--count", "N", "How many pulses the outstation gives; 1 by default.");
    private readonly Option<string> _variation =
        Flag.Text("--variation", "N", "The g41 variation: 1 is 32-bit, 2 16-bit, 3 float, 4 double.");

    public static ToolCommand Create(Terminal terminal)
    {
        var o = new OperateCommand(terminal);
        return o._target.AddTo(new("operate", "Sends one control to an outstation, with select before operate (SBO). It never retries.")
        {
            Options = { o._index, o._name, o._code, o._value, o._direct, o._noAck, o._onTime, o._offTime, o._count, o._variation },
            Examples =
            [
                ("Trip a breaker", "operate --tcp 192.0.2.7:20000 --address 10 --index 0 --code trip"),
                ("A relay by its name", "operate --serial /dev/ttyUSB0 --device pm172eh --name \"Relay 1\" --code latch-on"),
                ("A set-point, with no select", "operate --tcp 192.0.2.7 --index 2 --value 11.5 --direct"),
            ],
        }).Runs(o.RunAsync);
    }

    /// <summary>Such as: binary output 0 "Breaker", trip: success.</summary>
    public static string Describe(PlannedControl control, ControlOutcome outcome, PointLabels labels) => PlainText.Escape(
        $"{Words(control.Type)} {control.Index}{(NameOf(control, labels) is { } name ? $" \"{name}\"" : "")}, "
        + $"{control.Action}: {outcome.Text}");

    private static string Words(PointType type) => Kinds.Hyphenate($"{type}").Replace('-', ' ');

    private static string? NameOf(PlannedControl control, PointLabels labels) => labels.Map?.Find(control.Type, control.Index)?.Name;

    // Nothing less than the whole name will do: a near miss could be another breaker.
    private static int IndexOf(string name, PointType type, PointLabels labels)
    {
        var points = labels.Map?.Points ?? throw ToolException.BadInput("--name needs --device or --points.");
        var named = points.Where(point => string.Equals(point.Name, name, StringComparison.OrdinalIgnoreCase)).ToList();
        return named.FindAll(point => point.Type == type) switch
        {
            [var only] => only.Index.Value,
            [] when named is [var other, ..] => throw ToolException.BadInput(
                $"'{name}' is {Words(other.Type)} {other.Index}. --code is for binary outputs, and --value for analog outputs."),
            [] => throw ToolException.BadInput($"{labels.Title} has no {Words(type)} named '{name}'."
                + Spelling.DidYouMean(name, points.Where(point => point.Type == type).Select(point => point.Name).OfType<string>())),
            var several => throw ToolException.BadInput(
                $"'{name}' is the name of outputs {string.Join(", ", several.Select(point => point.Index))}. Give --index instead."),
        };
    }

    private static string Json(Visit visit, PlannedControl control, ControlOutcome outcome) => FragmentJson.Line(json =>
    {
        json.WriteNumber("address", visit.Target.Outstation.Value);
        json.WriteString("type", Kinds.Hyphenate($"{control.Type}"));
        json.WriteNumber("index", control.Index);
        json.Optional("name", NameOf(control, visit.Labels));
        json.WriteNumber("group", control.Control.Group);
        json.WriteNumber("variation", control.Control.Variation);
        FragmentJson.WriteValue(json, control.Decoded, withStatus: false);
        json.WriteString("step", Kinds.Hyphenate($"{outcome.Step}"));
        json.WriteString("result", Kinds.Hyphenate($"{outcome.Result}"));
        json.Optional("status", (int?)outcome.Status);
        json.Optional("statusName", outcome.Status is { } status ? Enum.GetName(status) : null);
        json.WriteString("message", outcome.Text);
    });

    private static async Task<TestMaster> ConnectAsync(Visit visit, CancellationToken stopping)
    {
        try
        {
            return await visit.Target.ConnectAsync(visit.Trace, stopping);
        }
        catch (Exception failure) when (failure is NotAuthenticatedException or NoAnswerException)
        {
            var code = failure is NoAnswerException ? ExitCode.Unavailable : ExitCode.Failed;
            throw new ToolException(code, $"{visit.Target.Explain(failure)} Nothing was operated.");
        }
    }

    private async Task<ExitCode> RunAsync(ParseResult parsed, CancellationToken stopping)
    {
        Flag.Exclusive(parsed, _index, _name);
        Flag.Exclusive(parsed, _code, _value);
        Flag.Needs(parsed, [_code], _onTime, _offTime, _count);
        Flag.Needs(parsed, [_value], _variation);
        Flag.Needs(parsed, [_direct], _noAck);
        var visit = _target.Read(parsed, terminal, defaultPlace: null);
        var control = ReadControl(parsed, visit.Labels);
        var function = parsed.GetValue(_noAck) ? FunctionCode.DirectOperateNoAck
            : parsed.GetValue(_direct) ? FunctionCode.DirectOperate
            : FunctionCode.Operate;
        await using var master = await ConnectAsync(visit, stopping);
        var outcome = await ControlSequence.RunAsync(master, visit.Target, control, function, stopping);
        terminal.Out.WriteLine(visit.AsJson ? Json(visit, control, outcome) : Describe(control, outcome, visit.Labels));
        return outcome.Result switch
        {
            ControlResult.Refused => ExitCode.Failed,
            ControlResult.Unknown => ExitCode.OutcomeUnknown,
            _ => ExitCode.Success,
        };
    }

    private PlannedControl ReadControl(ParseResult parsed, PointLabels labels)
    {
        var value = Kinds.Number.Of(parsed, _value);
        var type = value is not null ? PointType.AnalogOutput
            : parsed.GetValue(_code) is not null ? PointType.BinaryOutput
            : throw ToolException.BadInput("Say what to do: --code for a binary output, or --value for an analog output.");
        var index = Kinds.Integer(0, (int)ushort.MaxValue).Of(parsed, _index)
            ?? IndexOf(parsed.GetValue(_name) ?? throw ToolException.BadInput("Say which output: give --index or --name."), type, labels);
        if (value is not null)
        {
            return PlannedControl.Analog(index, value.Value, Kinds.Integer(1, 4).Of(parsed, _variation), labels);
        }

        // A code in decimal is refused: "1" reads as "on", but is a pulse. Nor is a word suggested: the nearest to "on" is "open".
        var code = parsed.GetRequiredValue(_code).StartsWith("0x", StringComparison.OrdinalIgnoreCase)
            ? new(Kinds.Integer(byte.MinValue, byte.MaxValue, "from 0x00 to 0xFF").Of(parsed, _code)!.Value)
            : (Kinds.Choice(PlannedControl.Codes) with { Words = [] }).Of(parsed, _code)!.Value;
        var count = Kinds.Integer(byte.MinValue, byte.MaxValue).Of(parsed, _count) ?? 1;
        var isPulse = code.Operation is OperationType.PulseOn or OperationType.PulseOff;
        var crob = new Crob(
            code,
            count,
            Milliseconds(_onTime) ?? (isPulse && (code.Operation == OperationType.PulseOn || count > 1) ? DefaultPulse : 0),
            Milliseconds(_offTime) ?? (isPulse && (code.Operation == OperationType.PulseOff || count > 1) ? DefaultPulse : 0));
        return PlannedControl.Binary(index, crob, labels);

        uint? Milliseconds(Option<string> option) => (uint?)Flag.Duration(parsed, option, TimeSpan.Zero)?.TotalMilliseconds;
    }
}
