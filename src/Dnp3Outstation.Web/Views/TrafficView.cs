using System.Buffers.Binary;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Web.Watching;

namespace Dnp3Outstation.Web.Views;

internal sealed record TrafficPage(string Epoch, long Last, long Skipped, IReadOnlyList<TrafficRow> Rows);

internal sealed record TrafficRow(
    long Number,
    DateTimeOffset Time,
    string Protocol,
    bool IsSent,
    string Route,
    string Summary,
    string? Problem,
    int Size,
    string Octets,
    string Detail);

/// <summary>Decodes what has been captured since the browser last asked.</summary>
internal static class TrafficView
{
    private const int MostRows = 300;

    // A fragment's earlier frames may have gone to the browser already, and are needed again to decode its last one.
    private const int Context = 64;
    private const int MostHeadersNamed = 5;
    private const Indications Errors = Indications.FunctionNotSupported | Indications.ObjectUnknown | Indications.ParameterError;

    public static TrafficPage Read(Call call)
    {
        var station = call.Station();
        call.Site.Capture(station);
        var after = call.Text("epoch") == station.Traffic.Epoch ? call.Number("after", long.MaxValue) : 0;
        var all = station.Traffic.Read();
        var count = Math.Min(MostRows, all.Count(each => each.Number > after));
        Dictionary<(Connection, TrafficDirection), TrafficDecoder> decoders = [];
        var context = count == 0 ? [] : all[..^count].Where(each => each.Exchange is null).TakeLast(Context);
        foreach (var earlier in context)
        {
            Decode(earlier.Frame, decoders);
        }

        var rows = Array.ConvertAll(
            all[^count..], each => each.Exchange is { } exchange ? RowOf(each, exchange) : RowOf(each, Decode(each.Frame, decoders)));
        var last = count == 0 ? after : all[^1].Number;
        return new(station.Traffic.Epoch, last, after == 0 ? 0 : last - after - count, rows);
    }

    private static IReadOnlyList<Finding> Decode(TrafficRecord traffic, Dictionary<(Connection, TrafficDirection), TrafficDecoder> decoders)
    {
        if (traffic.Kind is TrafficKind.DamagedFrame or TrafficKind.Noise)
        {
            return TrafficDecoder.Decode(traffic.Octets.Span);
        }

        var key = (traffic.Connection, traffic.Direction);
        decoders.TryAdd(key, new());
        return decoders[key].Add(traffic.Octets.Span);
    }

    private static TrafficRow RowOf(Captured captured, IReadOnlyList<Finding> findings)
    {
        var traffic = captured.Frame;
        var frame = findings.OfType<FoundFrame>().FirstOrDefault();
        var fragment = findings.OfType<FoundFragment>().FirstOrDefault()?.Fragment;
        var fault = findings.OfType<FoundFault>().FirstOrDefault()?.Message;
        var summary = traffic.Kind switch
        {
            _ when captured.IsWithheld => "Authenticate file: not kept, as it has a password",
            TrafficKind.Noise => "Octets outside any frame",
            TrafficKind.DamagedFrame => "Damaged frame",
            _ when fragment is not null => SummaryOf(fragment),
            _ when frame is { Data.IsEmpty: true } => $"Link: {Words.Sentence(frame.Function).ToLowerInvariant()}",
            _ => "Part of a multi-frame fragment",
        };
        var problem = traffic.Kind == TrafficKind.IgnoredFrame ? "Ignored: not between this outstation and its masters"
            : fault ?? fragment?.FaultMessage ?? ProblemOf(fragment);
        var peer = traffic.Connection.RemoteEndPoint?.ToString() ?? PlainText.Escape(traffic.Connection.ChannelName);

        // The decoder's own place and octets are left out, as the row has them.
        var layers = findings.SelectMany(finding => finding.ToString().Split(Environment.NewLine)
            .SkipWhile(line => line is not [' ', ' ', not ' ', ..] || line.StartsWith("  octets", StringComparison.Ordinal))
            .Select(line => line[2..]));
        return new(
            captured.Number,
            captured.Time,
            "DNP3",
            traffic.Direction == TrafficDirection.Sent,
            frame is null ? "" : $"{frame.Source} → {frame.Destination}",
            summary,
            problem,
            traffic.Octets.Length,
            PlainText.Hex(traffic.Octets.Span),
            string.Join('\n', layers.Prepend($"peer         {peer}")));
    }

    private static string SummaryOf(DecodedFragment fragment)
    {
        const int ClassGroup = 60;
        var classes = fragment.Headers.Where(header => header.Group == ClassGroup).Select(header => header.Variation - 1).ToList();
        var objects = fragment.Headers.Where(header => header.Group != ClassGroup)
            .GroupBy(header => $"g{header.Group}v{header.Variation}", header => header.Count ?? 0)
            .Select(alike => alike.Sum() > 1 ? $"{alike.Key} ×{alike.Sum()}" : alike.Key).ToList();
        List<string> parts =
        [
            .. classes.Count == 0 ? [] : (string[])[$"class {string.Join(", ", classes.Take(MostHeadersNamed))}"],
            .. objects.Take(MostHeadersNamed),
            .. objects.Count > MostHeadersNamed ? (string[])["…"] : [],
        ];
        var function = Enum.IsDefined(fragment.Function) ? Words.Sentence(fragment.Function) : $"Function {(int)fragment.Function}";
        return parts.Count > 0 ? $"{function}: {string.Join(", ", parts)}"
            : fragment.Indications is null ? function
            : $"Null {function.ToLowerInvariant()}";
    }

    private static string? ProblemOf(DecodedFragment? fragment) => fragment?.Indications switch
    {
        null => null,
        var bits when (bits & Errors) != 0 => string.Join(", ", Words.Of(bits.Value & Errors)),
        _ => fragment.Objects.FirstOrDefault(item => item is { IsEvent: false, Status: not (null or CommandStatus.Success) }) is { } refused
            ? $"Refused: {Words.Sentence(refused.Status!.Value).ToLowerInvariant()}"
            : null,
    };

    private static TrafficRow RowOf(Captured captured, ModbusExchange exchange)
    {
        var request = exchange.Request.Span;
        var address = BinaryPrimitives.ReadUInt16BigEndian(request[1..]);
        var operand = BinaryPrimitives.ReadUInt16BigEndian(request[3..]);
        var range = operand > 1 ? $"s {address} to {address + operand - 1}" : $" {address}";
        var summary = request[0] switch
        {
            1 => $"Read coil{range}",
            2 => $"Read discrete input{range}",
            3 => $"Read holding register{range}",
            4 => $"Read input register{range}",
            5 => $"Write coil {address}: {(operand == 0 ? "off" : "on")}",
            6 => $"Write register {address}: {operand}",
            15 => $"Write coil{range}",
            _ => $"Write register{range}",
        };
        var problem = exchange.Failure switch
        {
            null => null,
            { Failure: ModbusFailure.Refused, Code: var code } => $"Exception {(int)code}: {Words.Sentence(code).ToLowerInvariant()}",
            var failure => Words.Sentence(failure.Failure),
        };
        string[] detail =
        [
            $"line         {PlainText.Escape(captured.Line!)}",
            $"request      {PlainText.Hex(request)}{(exchange.WasSent ? "" : " (not sent)")}",
            $"took         {Words.Number(Math.Round(exchange.Duration.TotalMilliseconds, 1), 7)} ms",
            .. exchange.Failure is { } error ? (string[])[$"error        {PlainText.Escape(error.Message)}"] : [],
        ];
        return new(
            captured.Number,
            captured.Time,
            "Modbus",
            IsSent: true,
            $"unit {exchange.Unit}",
            summary,
            problem,
            exchange.Reply.Length,
            PlainText.Hex(exchange.Reply.Span),
            string.Join('\n', detail));
    }
}
