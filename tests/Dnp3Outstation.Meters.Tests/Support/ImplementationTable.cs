using System.Globalization;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Support;

/// <summary>
/// A device's implementation table, typed from its manual. A line is <c>GROUP VARIATIONS FUNCTIONS QUALIFIERS</c>,
/// such as <c>20 0-2,5 1,7,8 00,01,06</c>, with qualifiers in hex; or only <c>FUNCTIONS</c>, for those that have no objects.
/// </summary>
internal sealed class ImplementationTable
{
    private const Indications Errors = Indications.FunctionNotSupported | Indications.ObjectUnknown | Indications.ParameterError;

    private static readonly int[] Qualifiers = [0x00, 0x01, 0x03, 0x04, 0x06, 0x07, 0x08, 0x17, 0x18, 0x27, 0x28];
    private static readonly int[] Bare = [13, 14, 23, 24];

    // The highest variation of each group in IEEE 1815.
    private static readonly (int Group, int Last)[] Groups =
    [
        (1, 2), (2, 3), (3, 2), (4, 3), (10, 2), (11, 2), (12, 1), (20, 8), (21, 12), (22, 8), (23, 8), (30, 6), (31, 8), (32, 8), (33, 8),
        (34, 3), (40, 4), (41, 4), (42, 8), (50, 4), (52, 2), (60, 4), (80, 1), (110, 0),
    ];

    // Objects for the functions that carry values. Controls have the status "non-participating", so that none of them acts.
    private static readonly (int Group, int Variation, string Octets)[] Values =
    [
        (10, 1, "00"), (12, 1, "03 01 00000000 00000000 7E"), (20, 1, "01 00000000"), (30, 1, "01 00000000"), (34, 1, "0000"),
        (41, 1, "00000000 7E"), (41, 2, "0000 7E"), (41, 3, "00000000 7E"), (41, 4, "0000000000000000 7E"),
        (50, 1, "00E8665E6F01"), (50, 3, "00E8665E6F01"), (80, 1, "00"),
    ];

    private readonly HashSet<int> _functions = [];
    private readonly Dictionary<(int Function, int Group, int Variation), HashSet<int>> _rows = [];

    public ImplementationTable(string rows)
    {
        const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        foreach (var cells in rows.Split('\n', Tidy).Select(line => line.Split(' ', Tidy)))
        {
            _functions.UnionWith(Numbers(cells[cells.Length == 1 ? 0 : 2]));
            var keys = cells.Length == 1 ? [] : Numbers(cells[2]).SelectMany(f => Numbers(cells[1]), (f, v) => (f, Number(cells[0]), v));
            foreach (var key in keys)
            {
                _rows.TryAdd(key, []);
                _rows[key].UnionWith(cells[3].Split(',').Select(qualifier => Convert.ToInt32(qualifier, 16)));
            }
        }
    }

    /// <summary>The groups that have no point 0, so that an accepted request for it earns a parameter error.</summary>
    public int[] GroupsWithoutPointZero { get; init; } = [];

    /// <summary>
    /// Sends every function with every object and qualifier. What the table lists must be accepted, and all else must get the matching
    /// indication: IIN2.0 for the function, else IIN2.1 for the object, else IIN2.2 for the qualifier.
    /// </summary>
    public async Task WalkAsync(MeterProfile profile, Action<OutstationBuilder>? configure = null)
    {
        Indications? noticed = null;
        await using var bench = await ProfileBench.StartAsync(profile, new ManualMeter(), builder =>
        {
            builder.OnRequest(notice => noticed = notice.Errors);
            configure?.Invoke(builder);
        });

        // Reads would be held behind the empty unsolicited response that follows a start.
        if (bench.Master.Next() is { Length: > 0 } announcement)
        {
            bench.Master.Confirm(announcement);
        }

        List<string> faults = [];
        HashSet<(int, int, int)> unvisited = [.. _rows.Keys];
        foreach (var (function, key, objects, expected) in Requests())
        {
            noticed = null;
            var response = bench.Master.Request($"{function:X2} {objects}");
            await Eventually.TrueAsync(() => noticed is not null);
            response = response.Length > 0 ? response : bench.Master.Next();
            var isSilent = function is 6 or 8 or 10 or 12;
            var got = (response.Length > 0 ? response.Indications() : noticed!.Value) & Errors;
            var isExcused = expected == 0 && got == Indications.ParameterError && GroupsWithoutPointZero.Contains(key.Group);
            if ((got != expected && !isExcused) || isSilent != (response.Length == 0) || (expected != 0 && response.Length > 4))
            {
                faults.Add($"{function:X2} {objects}: expected {expected}, got {got} in [{Hex.Format(response.Take(12))}]");
            }

            unvisited.Remove(key);
            while (bench.Master.Next().Length > 0)
            {
                // Further fragments are of no interest.
            }
        }

        Assert.True(faults.Count == 0, $"{faults.Count} requests went wrong:\n{string.Join('\n', faults.Take(30))}");
        unvisited.Where(key => key is not (11 or 12, 50, 2)).Should().BeEmpty("every row must have been tried");
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static IEnumerable<int> Numbers(string text) => text.Split(',').Select(part => part.Split('-'))
        .SelectMany(ends => Enumerable.Range(Number(ends[0]), Number(ends[^1]) - Number(ends[0]) + 1));

    // One point: index 0, or the restart bit for a write of the indications.
    private static string Range(int qualifier, string index) => qualifier switch
    {
        0x00 or 0x03 => $"{index} {index}",
        0x01 or 0x04 => $"{index}00 {index}00",
        0x06 => "",
        0x07 => "01",
        0x08 => "0100",
        0x17 => $"01 {index}",
        0x18 => $"0100 {index}",
        0x27 => $"01 {index}00",
        _ => $"0100 {index}00",
    };

    private IEnumerable<(int Function, (int Function, int Group, int Variation) Key, string Objects, Indications Expected)> Requests()
    {
        // The restarts come last, since a device may be deaf for a while after one.
        foreach (var function in Enumerable.Range(1, 31).OrderBy(function => function is 13 or 14))
        {
            if (!_functions.Contains(function) || Bare.Contains(function))
            {
                yield return (function, default, "", _functions.Contains(function) ? 0 : Indications.FunctionNotSupported);
                continue;
            }

            var objects = function is >= 2 and <= 6
                ? Values
                : Groups.SelectMany(g => Enumerable.Range(0, g.Last + 1), (g, variation) => (g.Group, variation, ""));
            foreach (var (group, variation, octets) in objects.Where(item => function is not (11 or 12) || item.Group != 50))
            {
                var allowed = _rows.GetValueOrDefault((function, group, variation));
                var prefix = function is 11 or 12 ? "3202 07 01 00E8665E6F01 00000000 " : function == 22 ? "3C02 06 " : "";
                foreach (var qualifier in allowed is null ? [octets.Length == 0 ? 0x06 : 0x00] : Qualifiers)
                {
                    var range = Range(qualifier, (function, group) == (2, 80) ? "07" : "00");
                    var expected = allowed is null ? Indications.ObjectUnknown
                        : allowed.Contains(qualifier) ? 0
                        : Indications.ParameterError;
                    var header = $"{prefix}{group:X2}{variation:X2} {qualifier:X2} {range} {(qualifier == 0x06 ? "" : octets)}";
                    yield return (function, (function, group, variation), header, expected);
                }
            }
        }
    }
}
