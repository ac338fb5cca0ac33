using System.IO.Ports;
using Dnp3Outstation.Serial;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The settings of a serial line. What the user leaves out stays unset, so that a device's own defaults apply.</summary>
internal static class SerialSection
{
    /// <summary>Those that any line has, whether it carries DNP3 or Modbus.</summary>
    public static SerialSettings ReadLine(Settings s, SerialSettings o) => o with
    {
        BaudRate = s.Get("baudRate", o.BaudRate, Whole, "The baud rate. 9600 by default."),
        DataBits = s.Get("dataBits", o.DataBits, Whole, "The data bits, 5 to 8. 8 by default."),
        Parity = s.Get("parity", o.Parity, Choice<Parity>(), "The parity. None by default."),
        StopBits = s.Get(
            "stopBits",
            o.StopBits,
            Choice(("1", StopBits.One), ("1.5", StopBits.OnePointFive), ("2", StopBits.Two)),
            "The stop bits. 1 by default."),
        Handshake = s.Get(
            "handshake",
            o.Handshake,
            Choice(
                ("none", Handshake.None),
                ("rts-cts", Handshake.RequestToSend),
                ("xon-xoff", Handshake.XOnXOff),
                ("both", Handshake.RequestToSendXOnXOff)),
            "Flow control. XON/XOFF damages binary frames."),
        Dtr = s.Get("dtr", o.Dtr, YesOrNo, "Asserts DTR while the port is open. True by default."),
        Rts = s.Get("rts", o.Rts, Choice<RtsControl>(),
            "How RTS is driven. `on` by default. The last three values key an RS-485 driver or a radio for each transmission."),
        DelayBeforeSending = s.Get("delayBeforeSending", o.DelayBeforeSending, Duration, "The wait between asserting RTS and sending."),
        DelayAfterSending = s.Get("delayAfterSending", o.DelayAfterSending, Duration, "The wait between the last octet and releasing RTS."),
        Echoes = s.Get("echoes", o.Echoes, YesOrNo,
            "Set this if the port receives its own transmissions, as with some two-wire RS-485 adapters."),
    };

    public static SerialSettings ReadChannel(Settings s, SerialSettings o) => ReadLine(s, o) with
    {
        MinResponseTime = s.Get("minResponseTime", o.MinResponseTime, Duration,
            "The minimum time between the last octet received and a transmission."),
        MinResponseCharacters = s.Get("minResponseCharacters", o.MinResponseCharacters, Number,
            "The same minimum in character times, such as 3.5. The longer of the two applies."),
        CollisionAvoidance = s.Get(
            "collisionAvoidance", o.CollisionAvoidance, YesOrNo,
            "Transmits only after the line has been idle for a fixed plus a random back-off time."),
        CollisionFixedDelay = s.Get("collisionFixedDelay", o.CollisionFixedDelay, Duration, "The fixed back-off time."),
        CollisionRandomDelay = s.Get("collisionRandomDelay", o.CollisionRandomDelay, Duration, "The maximum random back-off time."),
        FrameSilence = s.Get(
            "frameSilence", o.FrameSilence, Duration,
            "The idle time after which an incomplete frame is discarded. By default 200ms, or 20 character times if that is longer."),
    };
}
