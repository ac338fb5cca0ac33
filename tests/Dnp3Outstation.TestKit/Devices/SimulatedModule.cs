using System.Buffers.Binary;
using System.Globalization;

namespace Dnp3Outstation.TestKit.Devices;

public enum EndOfLog
{
    NoOctets,
    Exception,
    SeekRefused,
    LastPageAgain,
    LastRecordAgain,
    BlankRecords,
    InvalidDates,
    WrapsRound,
}

public enum SeekForm
{
    Inclusive,
    Exclusive,
    WholePages,
    FromNewest,
}

/// <summary>The choices that the manual leaves open.</summary>
public sealed record ModuleForm(bool CursorMoves = true, SeekForm Seek = SeekForm.Inclusive, EndOfLog End = EndOfLog.NoOctets);

/// <summary>A memory module, written from the manual and sharing no code with the client.</summary>
public sealed class SimulatedModule
{
    public const int Unit = 255;
    private static readonly int[] RecordLengths = [114, 90, 54, 54, 62];

    private readonly Dictionary<int, ushort> _registers = [];
    private readonly ModuleForm _form;
    private readonly Random _random = new(1);
    private bool _unlocked;

    public SimulatedModule(ModuleForm? form = null)
    {
        _form = form ?? new ModuleForm();
        Wire = new Wire(Answer);
        Set(0x0200, new ushort[8]);
        Set(0x3700, 0, 0, 5, 0x5555, 0x5555);
        Set(0x5140, 2, 1, 2);
        Clock = new DateTime(2026, 6, 1, 12, 0, 0);
    }

    public Wire Wire { get; }

    /// <summary>Held while a request is answered.</summary>
    public Lock Gate { get; } = new();

    public Log RealTime { get; } = new();

    public Log Energy { get; } = new();

    /// <summary>The share of requests that are carried out, but whose reply is lost.</summary>
    public double Loss { get; set; }

    public bool Silent { get; set; }

    public int RepliesLost { get; private set; }

    /// <summary>The addresses written, other than by seeks.</summary>
    public List<int> Writes { get; } = [];

    /// <summary>Runs before each request is carried out, with its address.</summary>
    public Action<int>? OnRequest { get; set; }

    /// <summary>Gives the exception code with which to meet a request for an address, or 0 to carry it out.</summary>
    public Func<int, byte>? Refuse { get; set; }

    public DateTime Clock
    {
        get => ParseDate([.. Enumerable.Range(0x5120, 6).Select(address => _registers[address])]);
        set => Set(0x5120, [.. Stamp(value).Select(octet => (ushort)octet)]);
    }

    public ushort this[int address] => _registers[address];

    public void Set(int address, params ushort[] words)
    {
        lock (Gate)
        {
            Array.ForEach(words, word => _registers[address++] = word);
        }
    }

    /// <summary>Logs a record whose first field is <paramref name="first"/> and whose others are 0, and moves the clock there.</summary>
    public void Add(Log log, DateTime stamp, uint first)
    {
        lock (Gate)
        {
            var record = new byte[LengthOf(log)];
            Stamp(stamp).CopyTo(record, 0);
            BinaryPrimitives.WriteUInt32BigEndian(record.AsSpan(6), first);
            log.Records.Add((stamp, record));
            Clock = stamp;
        }
    }

    private static byte[] Stamp(DateTime date) => Convert.FromHexString(date.ToString("ddMMyyHHmmss", CultureInfo.InvariantCulture));

    private static DateTime ParseDate(ushort[] w) =>
        DateTime.Parse($"20{w[2]:X2}-{w[1]:X2}-{w[0]:X2} {w[3]:X2}:{w[4]:X2}:{w[5]:X2}", CultureInfo.InvariantCulture);

    private static byte[] Refusal(int function, byte code) => [(byte)(function | 0x80), code];

    private int LengthOf(Log log) => log == Energy ? 30 : RecordLengths[_registers[0x5141]];

    public byte[]? Answer(byte[] request)
    {
        lock (Gate)
        {
            if (Silent || request[0] != Unit || !Wire.WithCrc(request[..^2]).SequenceEqual(request))
            {
                return null;
            }

            var (address, count) = ((request[2] << 8) | request[3], (request[4] << 8) | request[5]);
            OnRequest?.Invoke(address);
            var reply = Refuse?.Invoke(address) is > 0 and var code ? Refusal(request[1], code)
                : request[1] == 3 ? Read(address, count)
                : Write(address, [.. request[7..^2].Chunk(2).Select(pair => (ushort)((pair[0] << 8) | pair[1]))]) ? request[1..6]
                : Refusal(16, 3);
            var lost = _random.NextDouble() < Loss;
            RepliesLost += lost ? 1 : 0;
            return lost ? null : Wire.WithCrc([Unit, .. reply]);
        }
    }

    private byte[] Read(int address, int count)
    {
        var addresses = Enumerable.Range(address, count);
        var data = address is 0x5000 or 0x5010 ? ReadPage(address == 0x5000 ? Energy : RealTime)
            : addresses.All(_registers.ContainsKey) ? [.. addresses.SelectMany(a => new[] { (byte)(this[a] >> 8), (byte)this[a] })]
            : null;
        return data is null ? Refusal(3, 2) : [3, (byte)data.Length, .. data];
    }

    private byte[]? ReadPage(Log log)
    {
        var (length, perPage) = (LengthOf(log), 250 / LengthOf(log));
        log.Cursor = _form.End == EndOfLog.WrapsRound && log.Cursor >= log.Records.Count ? 0 : log.Cursor;
        var page = log.Records.Skip(log.Cursor).Take(perPage).Select(record => record.Octets).ToList();
        log.Cursor += _form.CursorMoves ? page.Count : 0;
        log.PagesRead++;
        var filler = _form.End switch
        {
            EndOfLog.BlankRecords => Enumerable.Repeat((byte)0xFF, length).ToArray(),
            EndOfLog.InvalidDates => Enumerable.Repeat((byte)0x7A, length).ToArray(),
            EndOfLog.LastRecordAgain => log.Records.LastOrDefault().Octets,
            _ => null,
        };
        page.AddRange(filler is null ? [] : Enumerable.Repeat(filler, perPage - page.Count));
        page.AddRange(page.Count == 0 && _form.End == EndOfLog.LastPageAgain ? log.Records.TakeLast(perPage).Select(r => r.Octets) : []);
        return page.Count == 0 && _form.End is (EndOfLog.Exception or EndOfLog.SeekRefused)
            ? null
            : [.. page.SelectMany(record => record)];
    }

    private bool Write(int address, ushort[] words)
    {
        if (address is 0x5500 or 0x5A00)
        {
            return Seek(address == 0x5500 ? Energy : RealTime, ParseDate(words));
        }

        Writes.Add(address);
        (var wasUnlocked, _unlocked) = (_unlocked, address == 0x2700 && words is [0x5AA5]);
        if (address == 0x5B00)
        {
            Energy.Records.Clear();
        }

        if (address == 0x5C00 || (address == 0x5140 && words[1] != this[0x5141]))
        {
            RealTime.Records.Clear();
        }

        if (address != 0x3700)
        {
            Set(address, words);
        }
        else if (wasUnlocked)
        {
            Set(address, 0, 0, words[4], (ushort)((words[3] << 8) | words[2]), (ushort)((words[1] << 8) | words[0]));
        }

        return true;
    }

    private bool Seek(Log log, DateTime date)
    {
        var found = _form.Seek switch
        {
            SeekForm.Exclusive => log.Records.FindIndex(record => record.Stamp > date),
            SeekForm.FromNewest => log.Records.FindLastIndex(record => record.Stamp < date) + 1,
            _ => log.Records.FindIndex(record => record.Stamp >= date),
        };
        log.Cursor = found < 0 ? log.Records.Count : _form.Seek == SeekForm.WholePages ? found - (found % (250 / LengthOf(log))) : found;
        return log.Cursor < log.Records.Count || _form.End != EndOfLog.SeekRefused;
    }

    public sealed class Log
    {
        public List<(DateTime Stamp, byte[] Octets)> Records { get; } = [];

        public int Cursor { get; set; }

        public int PagesRead { get; set; }
    }
}
