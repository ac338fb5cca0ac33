using System.IO.Ports;
using Dnp3Outstation.Serial;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>Translates between a port's registers and the serial channel that stands for it.</summary>
internal sealed class SerialRegisters(PortRegisters port, SerialChannel channel)
{
    private const int EvenParity = 2;
    private const int SoftwareFlowControl = 1;
    private const int HardwareFlowControl = 2;
    private const int RtsAsserted = 1;
    private const int RtsWhileSending = 2;

    private static readonly int[] BaudRates = [110, 300, 600, 1200, 2400, 4800, 9600, 19200];

    /// <summary>
    /// Makes the start-up registers the defaults for the user's serial settings, and returns a set-up that shows the result.
    /// </summary>
    /// <exception cref="ArgumentException">The user's settings are not among the meter's.</exception>
    public Setup Prepare(Setup setup)
    {
        var plain = new Setup(setup.Hardware);
        channel.SetDefaults(Changes(plain, setup) with { MinResponseTime = TimeSpan.FromMilliseconds(5), MinResponseCharacters = 3.5 });

        var (line, defaults) = (channel.UserSettings, channel.Settings);
        var baudRate = Setting.OneOf("The baud rate of a PM172EH", line.BaudRate ?? BaudRates[setup[port.BaudRate]], BaudRates);
        var hasEvenParity = line.Parity is { } parity
            ? Setting.OneOf("The parity of a PM172EH", parity, Parity.None, Parity.Even) == Parity.Even
            : setup[port.DataFormat] == EvenParity;
        Setting.OneOf("The number of data bits of a PM172EH", defaults.DataBits ?? 8, 8);
        setup = setup.With(port.BaudRate, Array.IndexOf(BaudRates, baudRate)).With(port.DataFormat, hasEvenParity ? EvenParity : 1);
        return !port.HasModemLines ? setup : setup
            .With(port.FlowControl, line.Handshake switch
            {
                null => setup[port.FlowControl],
                Handshake.None => 0,
                Handshake.XOnXOff => SoftwareFlowControl,
                _ => HardwareFlowControl,
            })
            .With(port.RtsControl, line.Rts switch
            {
                null => setup[port.RtsControl],
                RtsControl.Off => 0,
                RtsControl.On => RtsAsserted,
                _ => RtsWhileSending,
            });
    }

    /// <summary>Changes the line as soon as it has finished sending.</summary>
    public void Apply(Setup before, Setup after) => channel.Change(Changes(before, after), TimeSpan.Zero);

    private SerialSettings Changes(Setup before, Setup after)
    {
        bool Differs(int index) => before[index] != after[index];
        var changes = new SerialSettings
        {
            BaudRate = Differs(port.BaudRate) ? BaudRates[after[port.BaudRate]] : null,
            Parity = !Differs(port.DataFormat) ? null : after[port.DataFormat] == EvenParity ? Parity.Even : Parity.None,
        };
        if (!port.HasModemLines || !(Differs(port.FlowControl) || Differs(port.RtsControl)))
        {
            return changes;
        }

        // XON/XOFF would take those octets out of DNP3 frames. Under hardware flow control RTS belongs to the driver.
        return after[port.FlowControl] == HardwareFlowControl
            ? changes with { Handshake = Handshake.RequestToSend, Rts = RtsControl.On }
            : changes with { Handshake = Handshake.None, Rts = Rts(after[port.RtsControl]) };
    }

    private RtsControl Rts(int code) => (code, channel.UserSettings.Rts) switch
    {
        (RtsAsserted, _) => RtsControl.On,
        (RtsWhileSending, (RtsControl.KernelRs485 or RtsControl.KernelRs485Inverted) and var exact) => exact,
        (RtsWhileSending, _) => RtsControl.WhileSending,
        _ => RtsControl.Off,
    };
}
