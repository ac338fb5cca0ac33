using System.Buffers.Binary;
using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>
/// An IME IF96012 memory module and the Nemo 96HD that carries it. Dates are in the local time of the module's clock.
/// A failed request, or a reply that makes no sense, throws <see cref="ModbusException"/>.
/// </summary>
public sealed partial class ImeModule
{
    private const ushort FailureRegisters = 0x0200;
    private const ushort UnlockRegister = 0x2700;
    private const ushort BitmapRegisters = 0x3700;
    private const ushort ClockRegisters = 0x5120;
    private const ushort SettingsRegisters = 0x5140;
    private const ushort EnergyIntervalRegister = 0x5142;
    private const ushort DaylightSavingStart = 0x5510;
    private const ushort DaylightSavingEnd = 0x5520;
    private const ushort UnlockKey = 0x5AA5;
    private const int BitmapWords = 5;

    private static readonly TimeSpan LeastPause = TimeSpan.FromMilliseconds(25);

    private readonly LogCursor[] _cursors;

    /// <summary>A module on a line.</summary>
    /// <param name="client">The line.</param>
    /// <param name="unit">The module's address, up to 255.</param>
    /// <param name="options">Its timing. The pause is raised to the 25 ms that the module needs.</param>
    public ImeModule(ModbusClient client, int unit, ModbusUnitOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(client);
        options ??= new ModbusUnitOptions();
        options.Validate();
        Unit = client.GetUnit(unit, options.Pause < LeastPause ? options with { Pause = LeastPause } : options);
        Time = client.Time;
        _cursors = [new LogCursor(client.Time), new LogCursor(client.Time)];
    }

    internal ModbusUnit Unit { get; }

    internal TimeProvider Time { get; }

    /// <summary>Reads the clock.</summary>
    public Task<DateTime> ReadClockAsync(CancellationToken cancellationToken = default) => ReadDateAsync(ClockRegisters, cancellationToken);

    /// <summary>Sets the clock, to the second. The year must be from 2000 to 2099.</summary>
    public Task SetClockAsync(DateTime date, CancellationToken cancellationToken = default) =>
        WriteDateAsync(ClockRegisters, date, cancellationToken);

    /// <summary>Reads when daylight saving starts and ends. They are two dates, not a rule for every year.</summary>
    public async Task<(DateTime Start, DateTime End)> ReadDaylightSavingAsync(CancellationToken cancellationToken = default) =>
        (await ReadDateAsync(DaylightSavingStart, cancellationToken).ConfigureAwait(false),
            await ReadDateAsync(DaylightSavingEnd, cancellationToken).ConfigureAwait(false));

    /// <summary>Sets when daylight saving starts and ends.</summary>
    public async Task SetDaylightSavingAsync(DateTime start, DateTime end, CancellationToken cancellationToken = default)
    {
        var (startWords, endWords) = (ImeDates.ToWords(start), ImeDates.ToWords(end));
        await Unit.WriteRegistersAsync(DaylightSavingStart, startWords, cancellationToken).ConfigureAwait(false);
        await Unit.WriteRegistersAsync(DaylightSavingEnd, endWords, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Reads the two intervals and the record type.</summary>
    public async Task<ImeLogSettings> ReadSettingsAsync(CancellationToken cancellationToken = default)
    {
        var words = await Unit.ReadHoldingRegistersAsync(SettingsRegisters, 3, cancellationToken).ConfigureAwait(false);
        var (realTime, energy) = (ImeLogSettings.RealTimeIntervals, ImeLogSettings.EnergyIntervals);
        return words[0] < realTime.Length && words[1] <= ImeLogSettings.ChosenFieldsType && words[2] < energy.Length
            ? new ImeLogSettings(TimeSpan.FromSeconds(realTime[words[0]]), words[1], TimeSpan.FromSeconds(energy[words[2]]))
            : throw Nonsense(SettingsRegisters, $"{Hex(words)} are not two interval codes and a record type");
    }

    /// <summary>Sets the time between a log's records, and keeps the records. Nothing is written if it is already so.</summary>
    /// <param name="log">The log.</param>
    /// <param name="interval">2, 5, 10, 30, 60, 120, 300 or 600 s for the real-time log; 5, 10 or 15 minutes for the energy log.</param>
    /// <param name="cancellationToken">Cancels the request.</param>
    public async Task SetIntervalAsync(ImeLog log, TimeSpan interval, CancellationToken cancellationToken = default)
    {
        var code = IntervalCode(log, interval);
        var now = await ReadSettingsAsync(cancellationToken).ConfigureAwait(false);
        if (now.IntervalOf(log) != interval)
        {
            await (log == ImeLog.Energy
                ? Unit.WriteRegistersAsync(EnergyIntervalRegister, [code], cancellationToken)
                : Unit.WriteRegistersAsync(SettingsRegisters, [code, (ushort)now.RecordType], cancellationToken)).ConfigureAwait(false);
        }
    }

    /// <summary>Sets the record type, 0 to 4, which <b>erases the real-time log</b>. Nothing is written if it is already so.</summary>
    public async Task SetRecordTypeAsync(int recordType, CancellationToken cancellationToken = default)
    {
        Setting.InRange(nameof(recordType), recordType, 0, ImeLogSettings.ChosenFieldsType);
        var now = await ReadSettingsAsync(cancellationToken).ConfigureAwait(false);
        if (now.RecordType != recordType)
        {
            var code = IntervalCode(ImeLog.RealTime, now.RealTimeInterval);
            await Unit.WriteRegistersAsync(SettingsRegisters, [code, (ushort)recordType], cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Reads the bitmap that chooses the fields of a type 4 record.</summary>
    public async Task<ImeRecordLayout> ReadChosenFieldsAsync(CancellationToken cancellationToken = default)
    {
        // One 80-bit number, highest octet first.
        var words = await Unit.ReadHoldingRegistersAsync(BitmapRegisters, BitmapWords, cancellationToken).ConfigureAwait(false);
        return ImeRecordLayout.OfBitmap(((ulong)words[2] << 32) | Join(words.AsSpan(3)));
    }

    /// <summary>
    /// Unlocks the module, writes the bitmap that chooses the fields of a type 4 record, and reads it back.
    /// Take it that this <b>erases the real-time log</b>.
    /// </summary>
    public async Task SetChosenFieldsAsync(IEnumerable<ImeField> fields, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(fields);
        var bitmap = fields.Aggregate(0UL,
            (bits, field) => bits | (1UL << Setting.InRange(nameof(field), (int)field, 0, (int)ImeField.Relays)));
        if (bitmap == 0)
        {
            throw Setting.Refused(nameof(fields), "", "at least one real-time field");
        }

        // Not the form that is read: one octet to a word, lowest first.
        ushort[] words = [.. Enumerable.Range(0, BitmapWords).Select(i => (ushort)((bitmap >> (8 * i)) & 0xFF))];
        await Unit.WriteRegistersAsync(UnlockRegister, [UnlockKey], cancellationToken).ConfigureAwait(false);
        try
        {
            await Unit.WriteRegistersAsync(BitmapRegisters, words, cancellationToken).ConfigureAwait(false);
        }
        catch (ModbusException error) when (error.Failure is ModbusFailure.BadReply or ModbusFailure.NoReply)
        {
            // The manual shows this write answered with the unlock's echo. What is read back decides.
        }

        var kept = await ReadChosenFieldsAsync(cancellationToken).ConfigureAwait(false);
        if (!kept.Fields.SequenceEqual(ImeRecordLayout.OfBitmap(bitmap).Fields))
        {
            throw Nonsense(BitmapRegisters, $"the bitmap was written, but reads back as [{string.Join(", ", kept.Fields)}]");
        }
    }

    /// <summary>Reads which fields a log's records have now.</summary>
    public async Task<ImeRecordLayout> ReadLayoutAsync(ImeLog log, CancellationToken cancellationToken = default)
    {
        if (Setting.Defined(nameof(log), log) == ImeLog.Energy)
        {
            return ImeRecordLayout.Energy;
        }

        var type = (await ReadSettingsAsync(cancellationToken).ConfigureAwait(false)).RecordType;
        return type == ImeLogSettings.ChosenFieldsType
            ? await ReadChosenFieldsAsync(cancellationToken).ConfigureAwait(false)
            : ImeRecordLayout.OfType(type);
    }

    /// <summary>Reads the date from which a log is read.</summary>
    public Task<DateTime> ReadStartDateAsync(ImeLog log, CancellationToken cancellationToken = default) =>
        ReadDateAsync(AddressesOf(log).StartDate, cancellationToken);

    /// <summary>Sets the date from which a log is read.</summary>
    public Task SeekAsync(ImeLog log, DateTime date, CancellationToken cancellationToken = default) =>
        WriteDateAsync(AddressesOf(log).StartDate, date, cancellationToken);

    /// <summary>
    /// Reads one page, with no retry, as the read may move the module's cursor. <see cref="ImeLogReader"/> reads a whole log.
    /// </summary>
    /// <param name="log">The log.</param>
    /// <param name="layout">What <see cref="ReadLayoutAsync"/> gave for it.</param>
    /// <param name="cancellationToken">Cancels the request.</param>
    public async Task<ImePage> ReadPageAsync(ImeLog log, ImeRecordLayout layout, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(layout);
        var address = AddressesOf(log).Page;
        var octets = await Unit.ReadPageAsync(address, cancellationToken).ConfigureAwait(false);
        return layout.Parse(octets) ?? throw Nonsense(address, $"{octets.Length} octets are not whole records of {layout.RecordLength}");
    }

    /// <summary><b>Erases a log</b>, for good.</summary>
    public Task EraseAsync(ImeLog log, CancellationToken cancellationToken = default)
    {
        // "Dad" is no misprint: the manual's CRC bears it out.
        var key = (log == ImeLog.Energy ? "ResetMem"u8 : "ResetDad"u8).ToArray();
        ushort[] words = [.. key.Chunk(2).Select(pair => BinaryPrimitives.ReadUInt16BigEndian(pair))];
        return Unit.WriteRegistersAsync(AddressesOf(log).Erase, words, cancellationToken);
    }

    /// <summary>Reads the present failures and the last one.</summary>
    public async Task<ImeFailureReport> ReadFailuresAsync(CancellationToken cancellationToken = default)
    {
        var words = await Unit.ReadHoldingRegistersAsync(FailureRegisters, 8, cancellationToken).ConfigureAwait(false);
        return new ImeFailureReport((ImeFailures)Join(words), (ImeFailures)Join(words.AsSpan(6)), ImeDates.FromBinary(words.AsSpan(2)));
    }

    internal async Task<DateTime?> ReadClockIfValidAsync(CancellationToken cancellationToken) =>
        ImeDates.FromWords(await ReadDateWordsAsync(ClockRegisters, cancellationToken).ConfigureAwait(false));

    internal LogCursor CursorOf(ImeLog log) => _cursors[(int)log];

    private static (ushort Page, ushort StartDate, ushort Erase) AddressesOf(ImeLog log) => log switch
    {
        ImeLog.Energy => (0x5000, 0x5500, 0x5B00),
        ImeLog.RealTime => (0x5010, 0x5A00, 0x5C00),
        _ => throw Setting.Refused(nameof(log), log, "RealTime or Energy"),
    };

    private static ushort IntervalCode(ImeLog log, TimeSpan interval)
    {
        var seconds = Setting.Defined(nameof(log), log) == ImeLog.Energy ? ImeLogSettings.EnergyIntervals
            : ImeLogSettings.RealTimeIntervals;
        TimeSpan[] allowed = [.. seconds.Select(count => TimeSpan.FromSeconds(count))];
        return (ushort)Array.IndexOf(allowed, Setting.OneOf(nameof(interval), interval, allowed));
    }

    private static uint Join(ReadOnlySpan<ushort> words) => ((uint)words[0] << 16) | words[1];

    private static string Hex(ushort[] words) => string.Join(' ', words.Select(word => $"{word:X4}"));

    private async Task<DateTime> ReadDateAsync(ushort address, CancellationToken cancellationToken)
    {
        var words = await ReadDateWordsAsync(address, cancellationToken).ConfigureAwait(false);
        return ImeDates.FromWords(words) ?? throw Nonsense(address, $"{Hex(words)} is not a BCD date");
    }

    private Task<ushort[]> ReadDateWordsAsync(ushort address, CancellationToken cancellationToken) =>
        Unit.ReadHoldingRegistersAsync(address, ImeDates.PackedLength, cancellationToken);

    private Task WriteDateAsync(ushort address, DateTime date, CancellationToken cancellationToken) =>
        Unit.WriteRegistersAsync(address, ImeDates.ToWords(date), cancellationToken);

    private ModbusException Nonsense(ushort address, string cause) =>
        new(ModbusFailure.BadValue, $"IME module at unit {Unit.Id}, address 0x{address:X4}: {cause}");
}
