using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists.Parsing;
using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Probing;

/// <summary>
/// Reads a live meter once with a register map, and judges the values by their units. If some are implausible, it also reads the
/// addresses one higher and one lower, and the other register table, to see whether another reading of the map fits. It never writes.
/// </summary>
public sealed class RegisterProbe
{
    private readonly PointList _map;
    private readonly ModbusClient _client;
    private readonly ModbusMeterOptions _options;
    private readonly List<ListedPoint> _rows;

    /// <summary>Prepares a probe. Nothing is sent yet.</summary>
    /// <param name="map">A list with Modbus addresses.</param>
    /// <param name="client">The line. It stays the caller's to dispose of.</param>
    /// <param name="options">The poll settings.</param>
    public RegisterProbe(PointList map, ModbusClient client, ModbusMeterOptions? options = null)
    {
        _map = map ?? throw new ArgumentNullException(nameof(map));
        _client = client ?? throw new ArgumentNullException(nameof(client));
        _options = options ?? new();
        _options.Validate();
        _rows = [.. map.Points.Where(row => row.Source is { Readable: true })];
    }

    /// <summary>Reads the meter.</summary>
    /// <param name="progress">Is told the share that is done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops it.</param>
    /// <exception cref="PointListException">The list has no register that can be read.</exception>
    public async Task<ProbeReport> RunAsync(IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        if (_rows.Count == 0)
        {
            throw new PointListException(_map.Name, "No row has a Modbus address that can be read, so there is nothing to probe.");
        }

        var image = new RegisterImage(_client, _options);
        var places = Places().ToList();
        Task ReadAsync(int n, List<ListedPoint> rows) =>
            image.FillAsync(rows.SelectMany(SourcesOf), share => progress?.Report((n + share) / places.Count), cancellationToken);

        await ReadAsync(0, _rows).ConfigureAwait(false);
        var found = _rows.ConvertAll(row => Probe(row, image));
        List<Variant> fitting = [];

        // A meter that shows nothing but zeros may be answering for registers that it does not have.
        var isInDoubt = found.Exists(row => row.IsSuspect) || found.TrueForAll(row => row.Registers.All(register => register == 0));
        for (var n = 0; isInDoubt && n < places.Count && found.Exists(row => row.Verdict != ProbeVerdict.NoAnswer); n++)
        {
            await ReadAsync(n, _rows.ConvertAll(places[n].Apply)).ConfigureAwait(false);
            fitting.AddRange(Orders().Select(order => places[n] with { Order = order })
                .Where(variant => variant != new Variant() && Fits(variant, image)));
        }

        // Whole numbers are plausible in many ways, so only the simplest explanations are offered.
        var simplest = fitting.GroupBy(variant => variant.Changes).MinBy(same => same.Key) ?? Enumerable.Empty<Variant>();
        progress?.Report(1);
        return new(found, [.. simplest.Select(Describe)]);
    }

    private static IEnumerable<RegisterSource> SourcesOf(ListedPoint row) =>
        row.ScaleRegister is { } scale ? [row.Source!, scale.Source] : [row.Source!];

    private static ProbedRow Probe(ListedPoint row, RegisterImage image)
    {
        var source = row.Source!;
        var isOrdered = source.Length > 1 && source.Encoding != RegisterEncoding.Text;
        var probed = new ProbedRow
        {
            Row = row.Row,
            Name = row.Name,
            UnitId = image.UnitOf(source),
            Function = (int)source.Table,
            Address = source.Address,
            DataType = ColumnAccount.TypeName(source) + (isOrdered ? " " + ColumnAccount.OrderName(source.Order) : ""),
            Unit = Plausibility.UnitOf(row),
            Registers = image[source].Registers,
        };
        if (SourcesOf(row).Select(each => image[each].Error).FirstOrDefault(error => error is not null) is { } failure)
        {
            return probed with { Verdict = failure.UnitAnswered ? ProbeVerdict.Refused : ProbeVerdict.NoAnswer, Remark = failure.Message };
        }

        var registers = image[source].Registers;
        if (source.Encoding == RegisterEncoding.Text)
        {
            var text = RegisterCodec.DecodeText(source, registers);
            var (verdict, remark) = Plausibility.Judge(text);
            return probed with { Text = text, Verdict = verdict, Remark = remark };
        }

        if (row.InvalidContents.Contains(RegisterCodec.BitsOf(source, registers)))
        {
            return probed with { Verdict = ProbeVerdict.NoReading };
        }

        var scaling = row.ScaleRegister is { } scale
            ? scale.Applied(source.Scaling, RegisterCodec.Decode(scale.Source, image[scale.Source].Registers))
            : source.Scaling;
        if (scaling is null)
        {
            return probed with { Verdict = ProbeVerdict.Implausible, Remark = "its scale register holds no factor" };
        }

        var scaled = row with { Source = source with { Scaling = scaling.Value } };
        var value = new Scaling(row.UnitSize).Undo(RegisterCodec.Decode(scaled.Source, registers));
        var judged = Plausibility.Judge(scaled, value);
        return probed with { Value = double.IsFinite(value) ? value : null, Verdict = judged.Verdict, Remark = judged.Remark };
    }

    // The map as it stands comes first.
    private IEnumerable<Variant> Places()
    {
        var sources = _rows.SelectMany(SourcesOf).ToList();
        var tables = sources.Where(source => !source.IsInBitTable).Select(source => source.Table).Distinct().ToList();
        RegisterTable?[] others = tables is [var only] && !sources.Exists(source => source.Writable || source.IsInBitTable)
            && _rows.TrueForAll(row => !row.TableIsStated)
            ? [null, only == RegisterTable.InputRegisters ? RegisterTable.HoldingRegisters : RegisterTable.InputRegisters]
            : [null];
        return from table in others
               from shift in (int[])[0, -1, 1]
               where sources.TrueForAll(source => source.Address + shift >= 0 && source.Address + shift + source.Length <= 0x10000)
               select new Variant(shift, table);
    }

    private IEnumerable<WordOrder?> Orders()
    {
        var wide = _rows.Select(row => row.Source!).Where(source => source.Length > 1 && source.Encoding != RegisterEncoding.Text).ToList();
        return Enum.GetValues<WordOrder>().Where(order => wide.Exists(source => source.Order != order)).Cast<WordOrder?>().Prepend(null);
    }

    private bool Fits(Variant variant, RegisterImage image)
    {
        var rows = _rows.ConvertAll(row => Probe(variant.Apply(row), image));
        return !rows.Exists(row => row.IsSuspect)
            && rows.Exists(row => row.Verdict == ProbeVerdict.Plausible && row.Registers.Any(register => register != 0));
    }

    private ProbeAlternative Describe(Variant variant)
    {
        var options = _map.Options;
        List<(string Words, string Setting)> parts = [];
        if (variant.Shift != 0)
        {
            parts.Add(($"every address 1 {(variant.Shift < 0 ? "lower" : "higher")}",
                options.Spell(nameof(options.AddressShift), $"{options.AddressShift + variant.Shift}")));
        }

        if (variant.Table is { } table)
        {
            parts.Add(($"{ColumnAccount.TableName(table)}s",
                options.Spell(nameof(options.InputTables), table == RegisterTable.InputRegisters ? "true" : "false")));
        }

        if (variant.Order is { } order)
        {
            parts.Add(($"word order {ColumnAccount.OrderName(order)}", _rows.Exists(row => row.OrderIsStated)
                ? options.Spell($"{nameof(options.Cells)}.word-order@all", ColumnAccount.OrderName(order))
                : options.Spell(nameof(options.WordOrder), $"{order}")));
        }

        return new(string.Join(" and ", parts.Select(part => part.Words)), string.Join(' ', parts.Select(part => part.Setting)));
    }

    /// <summary>A way to read the map. Null leaves each row as it is.</summary>
    private sealed record Variant(int Shift = 0, RegisterTable? Table = null, WordOrder? Order = null)
    {
        /// <summary>How much it asks to be believed. Few meters exchange the octets of a register.</summary>
        public int Changes => Math.Abs(Shift) + (Table is null ? 0 : 1) + (Order is null ? 0 : Order <= WordOrder.LowFirst ? 1 : 2);

        public ListedPoint Apply(ListedPoint row) => row with
        {
            Source = Apply(row.Source!),
            ScaleRegister = row.ScaleRegister is { } scale ? scale with { Source = Apply(scale.Source) } : null,
        };

        private RegisterSource Apply(RegisterSource source) =>
            source with { Address = source.Address + Shift, Table = Table ?? source.Table, Order = Order ?? source.Order };
    }
}
