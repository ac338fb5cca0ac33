using Dnp3Outstation.Channels;

namespace Dnp3Outstation.Serial;

/// <summary>A serial line as a plain stream, for protocols other than DNP3.</summary>
public static class SerialLine
{
    /// <summary>
    /// Opens a line. Each write is one transmission, with the settings' silence, RTS and delays around it. Reads can be cancelled
    /// without losing octets, and reads and writes throw <see cref="IOException"/> once the device has gone.
    /// </summary>
    /// <param name="path">The device, such as <c>/dev/ttyUSB0</c> or <c>COM3</c>.</param>
    /// <param name="settings">The line's settings, or null for the defaults.</param>
    /// <param name="time">The source of the delays, or null for the system's.</param>
    /// <exception cref="ArgumentException">The path or a setting is not valid.</exception>
    /// <exception cref="ChannelException">The device is missing or in use, or does not take the settings.</exception>
    public static Stream Open(string path, SerialSettings? settings = null, TimeProvider? time = null)
    {
        settings = (settings ?? new()).Validated();
        return new SerialLineStream(SerialDevice.Open(CheckPath(path), settings), settings, time ?? TimeProvider.System);
    }

    /// <summary>
    /// Drops what has been written to a line and has not yet left the port, as is needed before closing one that is stuck. It does
    /// nothing to a stream that did not come from <see cref="Open"/>.
    /// </summary>
    public static void DiscardOutput(Stream line) => (line as SerialLineStream)?.DiscardOutput();

    internal static string CheckPath(string path) => string.IsNullOrWhiteSpace(path) || path.Any(char.IsControl)
        ? throw new ArgumentException("The serial port's path is empty or has a control character, but must be like /dev/ttyUSB0 or COM3.")
        : path;
}
