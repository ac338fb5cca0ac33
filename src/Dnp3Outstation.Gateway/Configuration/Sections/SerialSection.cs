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
        BaudRate = s.Get("baudRate", o.BaudRate, Whole, "Bits a second; 9600 if not given."),
        DataBits = s.Get("dataBits", o.DataBits, Whole, "5 to 8; 8 if not given."),
        Parity = s.Get("parity", o.Parity, Choice<Parity>(), "The parity bit; none if not given."),
        StopBits = s.Get(
            "stopBits",
            o.StopBits,
            Choice(("1", StopBits.One), ("1.5", StopBits.OnePointFive), ("2", StopBits.Two)),
            "The stop bits; 1 if not given."),
        Handshake = s.Get(
            "handshake",
            o.Handshake,
            Choice(
                ("none", Handshake.None),
                ("rts-cts", Handshake.RequestToSend),
                ("xon-xoff", Handshake.XOnXOff),
                ("both", Handshake.RequestToSendXOnXOff)),
            "Flow control. XON/XOFF damages binary frames."),
        Dtr = s.Get("dtr", o.Dtr, YesOrNo, "Whether DTR is asserted; it is if not given."),
        Rts = s.Get("rts", o.Rts, Choice<RtsControl>(), "What RTS does; on if not given."),
        DelayBeforeSending = s.Get("delayBeforeSending", o.DelayBeforeSending, Duration, "The wait between asserting RTS and sending."),
        DelayAfterSending = s.Get("delayAfterSending", o.DelayAfterSending, Duration, "The wait between the last octet and releasing RTS."),
        Echoes = s.Get("echoes", o.Echoes, YesOrNo, "True for a line on which we receive what we send."),
    };

    public static SerialSettings ReadChannel(Settings s, SerialSettings o) => ReadLine(s, o) with
    {
        MinResponseTime = s.Get("minResponseTime", o.MinResponseTime, Duration, "The least silence before a transmission."),
        MinResponseCharacters = s.Get("minResponseCharacters", o.MinResponseCharacters, Number, "The same in character times."),
        CollisionAvoidance = s.Get(
            "collisionAvoidance", o.CollisionAvoidance, YesOrNo, "Sends only after a silence of the fixed delay plus a random one."),
        CollisionFixedDelay = s.Get("collisionFixedDelay", o.CollisionFixedDelay, Duration, "The fixed part of that silence."),
        CollisionRandomDelay = s.Get("collisionRandomDelay", o.CollisionRandomDelay, Duration, "The greatest random part of it."),
        FrameSilence = s.Get(
            "frameSilence", o.FrameSilence, Duration, "The silence that ends a partial frame; 200ms or 20 characters if not given."),
    };
}
