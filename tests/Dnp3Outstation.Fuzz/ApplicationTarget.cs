using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Fuzz;

/// <summary>A whole outstation: two octets choose its settings; the rest is fragments among updates, waits and reconnects.</summary>
internal sealed class ApplicationTarget : IFuzzTarget
{
    private const int Request = 0, Confirm = 1, Update = 2, Wait = 3, Broadcast = 4, Reconnect = 5, OtherMaster = 6, Kinds = 7;
    private const string Relay = "0C01 17 01 00 03 01 00000000 00000000 00";

    private static readonly string[][] Conversations =
    [
        ["C0 01 3C02 06 3C03 06 3C04 07 02 3C01 06"],
        ["C0 01 0101 00 00 05 1E02 28 0100 2C01 1403 06 6E00 06 2200 06 0203 06 2000 08 0200"],
        ["C0 01 00FE 00 00 00 00FF 06 3201 07 01 3204 06 5001 00 00 0F"],
        [$"C0 03 {Relay}", $"C1 04 {Relay}", "C2 05 2903 28 0100 0100 0000803F 00"],
        ["C0 02 5001 00 07 07 00 2201 17 01 00 0A00", "C1 02 0A01 00 00 01 03", "C2 02 3204 17 01 00 00E8665E6F01 0F000000 03"],
        ["C0 17", "C1 02 3201 07 01 00E8665E6F01", "C2 18", "C3 02 3203 07 01 00E8665E6F01"],
        ["C0 07 1400 06 1E00 06", "C1 09 1400 00 00 01", "C2 0B 3202 07 01 000000000000 E8030000 1400 06", "C3 01 1500 06 1F00 06"],
        ["C0 14 3C02 06 3C03 06 3C04 06", "C1 16 3C03 06 0100 06 0C00 06", "C2 15 3C02 06", "C3 0D"],
    ];

    public IEnumerable<byte[]> Seeds => Dialogues.Concat(SingleRequests);

    /// <summary>One for each row and function of the widest request table: short, so that mutations fall on the request.</summary>
    private static IEnumerable<byte[]> SingleRequests => RequestTable.Extended().Rules
        .SelectMany(rule => rule.Functions, (rule, function) => (Rule: rule, Function: function))
        .Select((row, n) => (byte[])
        [
            (byte)(n * 2), (byte)((n * 14) | 1),
            .. Records.Write(Update, [(byte)n, 3]),
            .. Records.Write(Request, RequestFor(row.Rule, row.Function, row.Rule.Qualifiers[n % row.Rule.Qualifiers.Count])),
        ]);

    private static IEnumerable<byte[]> Dialogues =>
        from settings in new byte[][] { [0, 0], [0x5E, 0x35], [0x86, 0xCA] }
        from conversation in Conversations
        select (byte[])[.. settings, .. conversation.SelectMany(Exchange)];

    public void Run(byte[] input)
    {
        using var outstation = new FuzzedOutstation(input.ElementAtOrDefault(0), input.ElementAtOrDefault(1));
        foreach (var (tag, body) in Records.Read(input, start: 2))
        {
            Action step = (tag % Kinds) switch
            {
                Request => () => outstation.Send(body),
                Confirm => outstation.Confirm,
                Update => () => outstation.Update(body),
                Wait => () => outstation.Wait(body),
                Broadcast => () => outstation.Send(body, to: 0xFFFC + (tag / Kinds % 4)),
                Reconnect => () => outstation.Reconnect(tag / Kinds),
                OtherMaster or _ => () => outstation.Send(body, from: 2),
            };
            step();
        }
    }

    private static byte[] RequestFor(RequestRule rule, FunctionCode function, Qualifier qualifier)
    {
        // A range from 0 to 0, or a count of one; then zeros for its index and its object, where those belong.
        var header = new byte[qualifier.HeaderSize() + qualifier.PrefixSize()];
        (header[0], header[1], header[2]) = ((byte)rule.Group, (byte)(rule.Variation ?? 254), (byte)qualifier);
        if (qualifier > Qualifier.All)
        {
            header[3] = 1;
        }

        var hasObject = function is >= FunctionCode.Write and <= FunctionCode.DirectOperateNoAck || rule is { Group: 50, Variation: 2 };
        var lead = function switch
        {
            FunctionCode.AssignClass => "3C03 06",
            FunctionCode.FreezeAtTime or FunctionCode.FreezeAtTimeNoAck => "3202 07 01 000000000000 E8030000",
            _ => "",
        };
        var body = new byte[hasObject ? Variations.Get(header[0], header[1]).Size : 0];
        return [0xC0, (byte)function, .. Hex.Parse(lead), .. header, .. body];
    }

    private static byte[] Exchange(string request) =>
    [
        .. Records.Write(Update, [0, 9, 7, 200, 11, 3, 18, 4]),
        .. Records.Write(Request, Hex.Parse(request)),
        .. Records.Write(Confirm, []),
        .. Records.Write(Wait, [3]),
    ];
}
