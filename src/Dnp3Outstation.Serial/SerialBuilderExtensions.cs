using Dnp3Outstation.Channels;
using Dnp3Outstation.Serial;

namespace Dnp3Outstation;

/// <summary>A short way to add a <see cref="SerialChannel"/>.</summary>
public static class SerialBuilderExtensions
{
    /// <summary>Serves masters on a serial device, such as <c>/dev/ttyUSB0</c> or <c>COM3</c>.</summary>
    /// <exception cref="ArgumentException">The path, a setting or an option is not valid.</exception>
    public static OutstationBuilder OpenSerial(
        this OutstationBuilder builder, string path, SerialSettings? settings = null, LineOptions? options = null) =>
        builder.AddChannel(new SerialChannel(path, settings, options));
}
