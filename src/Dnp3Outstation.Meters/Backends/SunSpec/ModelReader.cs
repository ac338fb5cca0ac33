using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.Backends.SunSpec;

/// <summary>Reads one model so that each value goes with its own scale. One request does that, unless the device takes fewer.</summary>
internal sealed class ModelReader
{
    public const int FewestRegisters = 4;

    private const int Header = 2;
    private const ushort NotImplemented = 0x8000;

    private readonly ModbusUnit _unit;
    private readonly ModelPlace _place;
    private readonly ushort[] _registers;
    private readonly ushort[] _before;
    private readonly int[] _scales;
    private readonly HashSet<int> _inner;
    private int _most;

    public ModelReader(ModbusUnit unit, ModelPlace place, SunSpecField[] fields, int most)
    {
        _unit = unit;
        _place = place;
        _most = most;
        var length = Math.Min(Header + Math.Min(place.Length, fields.Max(field => field.End)), ushort.MaxValue + 1 - place.Address);
        _registers = new ushort[length];
        _before = new ushort[length];
        _scales = [.. fields.Select(field => Header + field.Scale).OfType<int>().Where(at => at < length).Distinct()];

        // A request must not end inside a value. In a float model every value is a pair of registers.
        _inner = fields[0].Type == FieldType.Float32
            ? [.. Enumerable.Range(0, length).Where(int.IsOddInteger)]
            : [.. fields.SelectMany(field => ((int[])[field.Offset, field.Addend ?? field.Offset])
                .SelectMany(start => Enumerable.Range(Header + start + 1, field.Size - 1)))];
    }

    /// <summary>The model's registers after its header, as last read.</summary>
    public ReadOnlySpan<ushort> Block => _registers.AsSpan(Header);

    /// <exception cref="IOException">The device does not answer, or the model is not where it was.</exception>
    public async ValueTask ReadAsync(CancellationToken cancellationToken)
    {
        await ReadOnceAsync(cancellationToken).ConfigureAwait(false);
        if (_most >= _registers.Length || _scales.Length == 0)
        {
            return;
        }

        // Scales follow their values, so the values of a second pass lie between two readings of each scale.
        _registers.CopyTo(_before, 0);
        await ReadOnceAsync(cancellationToken).ConfigureAwait(false);
        foreach (var at in _scales)
        {
            _registers[at] = _registers[at] == _before[at] ? _registers[at] : NotImplemented;
        }
    }

    private async ValueTask ReadOnceAsync(CancellationToken cancellationToken)
    {
        for (var start = 0; start < _registers.Length;)
        {
            var end = Math.Min(start + _most, _registers.Length);
            while (end < _registers.Length && _inner.Contains(end))
            {
                end--;
            }

            try
            {
                var part = await _unit.ReadHoldingRegistersAsync((ushort)(_place.Address + start), end - start, cancellationToken)
                    .ConfigureAwait(false);
                part.CopyTo(_registers, start);
                start = end;
            }
            catch (ModbusException error) when (end - start > FewestRegisters
                && error.Code is ModbusExceptionCode.IllegalDataAddress or ModbusExceptionCode.IllegalDataValue)
            {
                _most = Math.Max(FewestRegisters, (end - start) / 2);
            }
        }

        if (_registers[0] != _place.Id || _registers[1] != _place.Length)
        {
            throw new IOException($"SunSpec model {_place.Id} of unit {_unit.Id} has left address {_place.Address}.");
        }
    }
}
