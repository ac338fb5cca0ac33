namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>Table 32 of a MAXsys, with the numbers as the maker's data collection screen shows them.</summary>
public sealed record MaxsysTable32
{
    /// <summary>The port's protocol: 0x000C, the default, for DNP3. With another of 3 to 11 the card stays silent with error 33.</summary>
    public int Mode { get; init; } = CardSetup.Dnp3Mode;

    /// <summary>
    /// The 16 option bits. 0x0E3B by default: all four kinds of event, select before operate, all three groups of binary inputs,
    /// and 32-bit values.
    /// </summary>
    public int Flag { get; init; } = 0x0E3B;

    /// <summary>The greatest random delay of collision avoidance, from 0 to 255, in tens of milliseconds.</summary>
    public int Value { get; init; }

    /// <summary>
    /// 0 to 6 for 300 to 19200 baud, plus 0x10, 0x20 or 0x30 for a transmit timeout of two minutes, an hour or a day. 5 by default:
    /// 9600 baud and no timeout.
    /// </summary>
    public int Baud { get; init; } = 5;

    /// <summary>The meter's address in the low word, and the host's in the high one. 0x0001000A by default: meter 10, host 1.</summary>
    public uint Gen { get; init; } = 0x0001_000A;

    /// <summary>
    /// The codes for the unsolicited timeout in the low four bits, and for its retries in the high four. 0x10 by default: no
    /// timeout, one retry.
    /// </summary>
    public int TableNo { get; init; } = 0x10;

    /// <summary>The deadband of all analogs, from 0 to 255, in tenths of a percent. 50 by default.</summary>
    public int OutputType { get; init; } = 50;

    /// <summary>
    /// Up to 32 items, each <c>quantity</c> or <c>quantity*scale</c>, where the scale is a power of ten from 0.00000001 to 10000000.
    /// Measurements become analog inputs and energies and pulse counts become counters, each in the order of the list.
    /// A name that is not a standard quantity is written <c>analog:NAME</c> or <c>counter:NAME</c>.
    /// </summary>
    public IReadOnlyList<string> List { get; init; } =
    [
        "voltage.l1*10", "voltage.l2*10", "voltage.l3*10",
        "current.l1*10", "current.l2*10", "current.l3*10",
        "power.active.total*0.001", "power.reactive.total*0.001", "power.apparent.total*0.001",
        "power-factor.total*1000", "frequency*100",
        "energy.active.import*0.001", "energy.active.export*0.001", "energy.reactive.import*0.001", "energy.reactive.export*0.001",
    ];
}
