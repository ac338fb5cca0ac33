using System.IO.Ports;

namespace Dnp3Outstation.Serial;

/// <summary>
/// The settings of a serial line. Null means "not given", so that a device profile's default applies. With none given the line runs at 9600
/// baud, with 8 data bits, no parity, 1 stop bit, no flow control and no delays.
/// </summary>
public sealed record SerialSettings
{
    private static readonly TimeSpan LongestDelay = TimeSpan.FromMinutes(1);

    /// <summary>The baud rate.</summary>
    public int? BaudRate { get; init; }

    /// <summary>From 5 to 8. DNP3 and Modbus RTU need 8.</summary>
    public int? DataBits { get; init; }

    /// <summary>The parity bit.</summary>
    public Parity? Parity { get; init; }

    /// <summary>The stop bits.</summary>
    public StopBits? StopBits { get; init; }

    /// <summary>Flow control. XON/XOFF removes the octets 0x11 and 0x13 from what is received, which damages binary frames.</summary>
    public Handshake? Handshake { get; init; }

    /// <summary>Whether DTR is asserted while the port is open. By default it is.</summary>
    public bool? Dtr { get; init; }

    /// <summary>What RTS does. By default it is asserted while the port is open.</summary>
    public RtsControl? Rts { get; init; }

    /// <summary>The wait before the first octet of a transmission, after RTS has been asserted for it.</summary>
    public TimeSpan? DelayBeforeSending { get; init; }

    /// <summary>The wait after the last octet of a transmission, before RTS is released or anything else is sent.</summary>
    public TimeSpan? DelayAfterSending { get; init; }

    /// <summary>The minimum time between the last octet received and a transmission.</summary>
    public TimeSpan? MinResponseTime { get; init; }

    /// <summary>The same in character times, such as 3.5. The longer of the two applies.</summary>
    public double? MinResponseCharacters { get; init; }

    /// <summary>Whether a transmission waits until the line has been silent for the fixed delay plus a random one.</summary>
    public bool? CollisionAvoidance { get; init; }

    /// <summary>The fixed part of the back-off. Stations with a shorter one take precedence.</summary>
    public TimeSpan? CollisionFixedDelay { get; init; }

    /// <summary>The greatest random part of the back-off, which is drawn again after any activity.</summary>
    public TimeSpan? CollisionRandomDelay { get; init; }

    /// <summary>True if the port receives its own transmissions, as with some two-wire RS-485 adapters. The echo is then removed.</summary>
    public bool? Echoes { get; init; }

    /// <summary>
    /// The idle time after which an incomplete DNP3 frame is discarded. By default 200 ms, or 20 character times if that is longer.
    /// </summary>
    public TimeSpan? FrameSilence { get; init; }

    /// <summary>How long one character takes, with its start, parity and stop bits.</summary>
    public TimeSpan CharacterTime
    {
        get
        {
            var parityBits = Parity is null or System.IO.Ports.Parity.None ? 0 : 1;
            var stopBits = StopBits switch { System.IO.Ports.StopBits.Two => 2, System.IO.Ports.StopBits.OnePointFive => 1.5, _ => 1 };
            return TimeSpan.FromSeconds((1 + Bits + parityBits + stopBits) / Baud);
        }
    }

    internal int Baud => BaudRate ?? 9600;

    internal int Bits => DataBits ?? 8;

    internal bool UsesKernelRs485 => Rts is RtsControl.KernelRs485 or RtsControl.KernelRs485Inverted;

    internal bool UsesHardwareHandshake =>
        Handshake is System.IO.Ports.Handshake.RequestToSend or System.IO.Ports.Handshake.RequestToSendXOnXOff;

    /// <summary>These settings, with those that are not given taken from others.</summary>
    public SerialSettings WithDefaults(SerialSettings defaults)
    {
        ArgumentNullException.ThrowIfNull(defaults);
        return new()
        {
            BaudRate = BaudRate ?? defaults.BaudRate,
            DataBits = DataBits ?? defaults.DataBits,
            Parity = Parity ?? defaults.Parity,
            StopBits = StopBits ?? defaults.StopBits,
            Handshake = Handshake ?? defaults.Handshake,
            Dtr = Dtr ?? defaults.Dtr,
            Rts = Rts ?? defaults.Rts,
            DelayBeforeSending = DelayBeforeSending ?? defaults.DelayBeforeSending,
            DelayAfterSending = DelayAfterSending ?? defaults.DelayAfterSending,
            MinResponseTime = MinResponseTime ?? defaults.MinResponseTime,
            MinResponseCharacters = MinResponseCharacters ?? defaults.MinResponseCharacters,
            CollisionAvoidance = CollisionAvoidance ?? defaults.CollisionAvoidance,
            CollisionFixedDelay = CollisionFixedDelay ?? defaults.CollisionFixedDelay,
            CollisionRandomDelay = CollisionRandomDelay ?? defaults.CollisionRandomDelay,
            Echoes = Echoes ?? defaults.Echoes,
            FrameSilence = FrameSilence ?? defaults.FrameSilence,
        };
    }

    /// <summary>The silence that must come before a transmission, given a random number from 0 to 1.</summary>
    internal TimeSpan SilenceBeforeSending(double random)
    {
        // A line counts as busy between the characters of a frame, however short the back-off.
        var backOff = CollisionAvoidance == true
            ? Longer(CharacterTime * 3.5, CollisionFixedDelay.GetValueOrDefault()) + (CollisionRandomDelay.GetValueOrDefault() * random)
            : TimeSpan.Zero;
        return Longer(backOff, Longer(MinResponseTime.GetValueOrDefault(), CharacterTime * MinResponseCharacters.GetValueOrDefault()));
    }

    internal TimeSpan TimeToSend(int octets) =>
        SilenceBeforeSending(1) + DelayBeforeSending.GetValueOrDefault() + (CharacterTime * octets) + DelayAfterSending.GetValueOrDefault();

    // USB adapters and UART buffers pass octets on in bursts, so gaps well beyond a character are normal inside a frame.
    internal TimeSpan SilenceEndingFrame() => FrameSilence ?? Longer(TimeSpan.FromMilliseconds(200), CharacterTime * 20);

    internal SerialSettings Validated()
    {
        Setting.InRange(nameof(BaudRate), Baud, 50, 12_000_000);
        Setting.InRange(nameof(DataBits), Bits, 5, 8);
        Setting.Require(MinResponseCharacters is null or (>= 0 and <= 1000), nameof(MinResponseCharacters), MinResponseCharacters,
            "from 0 to 1000");
        Setting.Timer(nameof(FrameSilence), SilenceEndingFrame());
        CheckChoice(Parity, nameof(Parity), Enum.GetValues<Parity>());
        CheckChoice(StopBits, nameof(StopBits), Enum.GetValues<StopBits>()[1..]);
        CheckChoice(Handshake, nameof(Handshake), Enum.GetValues<Handshake>());
        CheckChoice(Rts, UsesHardwareHandshake ? "With hardware flow control, Rts" : nameof(Rts),
            UsesHardwareHandshake ? [RtsControl.On] : Enum.GetValues<RtsControl>());

        // The kernel would cut longer delays short.
        var longestRtsDelay = UsesKernelRs485 ? TimeSpan.FromMilliseconds(100) : LongestDelay;
        CheckDelay(DelayBeforeSending, nameof(DelayBeforeSending), longestRtsDelay);
        CheckDelay(DelayAfterSending, nameof(DelayAfterSending), longestRtsDelay);
        CheckDelay(MinResponseTime, nameof(MinResponseTime), LongestDelay);
        CheckDelay(CollisionFixedDelay, nameof(CollisionFixedDelay), LongestDelay);
        CheckDelay(CollisionRandomDelay, nameof(CollisionRandomDelay), LongestDelay);
        return this;
    }

    private static TimeSpan Longer(TimeSpan one, TimeSpan other) => one > other ? one : other;

    private static void CheckDelay(TimeSpan? delay, string name, TimeSpan longest) =>
        Setting.InRange(name, delay.GetValueOrDefault(), TimeSpan.Zero, longest);

    private static void CheckChoice<T>(T? value, string name, T[] choices)
        where T : struct, Enum
    {
        if (value is { } given && !choices.Contains(given))
        {
            throw Setting.Refused(name, given, string.Join(" or ", choices));
        }
    }
}
