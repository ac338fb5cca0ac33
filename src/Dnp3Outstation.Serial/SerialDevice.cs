using System.IO.Ports;
using Dnp3Outstation.Channels;

namespace Dnp3Outstation.Serial;

/// <summary>A port opened and set up by System.IO.Ports. On Linux the octets go through a <see cref="LinuxTerminal"/> beside it.</summary>
internal sealed class SerialDevice : ISerialDevice
{
    private readonly SerialPort _port = new();
    private LinuxTerminal? _terminal;
    private bool _inKernelRs485;

    /// <exception cref="ChannelException">The port cannot be opened, or does not take the settings.</exception>
    public static SerialDevice Open(string path, SerialSettings settings)
    {
        var device = new SerialDevice();
        try
        {
            // First, since the port then makes the device exclusive.
            device._terminal = OperatingSystem.IsLinux() ? LinuxTerminal.Open(path) : null;
            device._port.PortName = path;

            // Opening drops modem lines that were not asked for, but fails if one was and the device has none.
            if (device._terminal?.HasModemLines == true)
            {
                device.SetModemLines(settings);
            }

            device.Apply(settings);

            // Whatever came before we were listening is stale, and may be a control.
            device._port.DiscardInBuffer();
            return device;
        }
        catch (Exception exception) when (IsDeviceError(exception))
        {
            device.Dispose();
            throw new ChannelException($"Cannot open the serial port {path}: {exception.Message.TrimEnd('.')}.", exception);
        }
    }

    public static bool IsDeviceError(Exception exception) =>
        exception is IOException or UnauthorizedAccessException or ArgumentException or InvalidOperationException;

    public ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken) =>
        _terminal?.ReadAsync(buffer, cancellationToken) ?? _port.BaseStream.ReadAsync(buffer, cancellationToken);

    public ValueTask WriteAsync(ReadOnlyMemory<byte> octets, CancellationToken cancellationToken) =>
        _terminal?.WriteAsync(octets, cancellationToken) ?? _port.BaseStream.WriteAsync(octets, cancellationToken);

    // It blocks for as long as the line takes, so it gets a thread of its own.
    public Task DrainAsync() =>
        Task.Factory.StartNew(_port.BaseStream.Flush, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public void DiscardOutput() => IgnoreLoss(_port.DiscardOutBuffer);

    public void SetRts(bool asserted) => Try("it has no RTS line that can be switched", () => _port.RtsEnable = asserted);

    public void Apply(SerialSettings settings)
    {
        RefuseWhatTheSystemIgnores(settings);
        try
        {
            SetLine(settings);
        }
        catch (IOException) when (_terminal?.IsPseudoTerminal == true)
        {
            // It has neither parity nor a character size, and some C libraries make an error of that.
            SetLine(settings with { Parity = null, DataBits = null });
        }

        _terminal?.SetStickParity(settings.Parity ?? Parity.None);
        SetModemLines(settings);
        SetDirectionControl(settings);
    }

    public void Dispose()
    {
        IgnoreLoss(_port.Dispose);
        _terminal?.Dispose();
    }

    private static string Describe(SerialSettings settings) =>
        $"{settings.Baud} baud, {settings.Bits} data bits, parity {settings.Parity ?? Parity.None}, "
        + $"stop bits {settings.StopBits ?? StopBits.One}";

    private static void RefuseWhatTheSystemIgnores(SerialSettings settings)
    {
        if (settings.StopBits == StopBits.OnePointFive && !OperatingSystem.IsWindows())
        {
            throw new IOException("1.5 stop bits exist only on Windows; use 2, which a receiver set to 1.5 accepts");
        }

        if (settings.Parity is Parity.Mark or Parity.Space && !OperatingSystem.IsWindows() && !OperatingSystem.IsLinux())
        {
            throw new IOException("mark and space parity exist only on Linux and Windows");
        }
    }

    private static void Try(string complaint, Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception) when (IsDeviceError(exception))
        {
            var cause = exception.GetBaseException().Message.ReplaceLineEndings(" ").TrimEnd('.', ' ');
            throw new IOException(exception is FileNotFoundException ? LinuxTerminal.NoSuchDevice : $"{complaint} ({cause})");
        }
    }

    // An unplugged port throws from nearly every call, and the reader reports its loss.
    private static void IgnoreLoss(Action action)
    {
        try
        {
            action();
        }
        catch (Exception exception) when (IsDeviceError(exception))
        {
        }
    }

    private void SetLine(SerialSettings settings) => Try($"it cannot be used at {Describe(settings)}", () =>
    {
        _port.BaudRate = settings.Baud;
        _port.DataBits = settings.Bits;
        _port.Parity = settings.Parity switch
        {
            Parity.Mark when _terminal is not null => Parity.Odd,
            Parity.Space when _terminal is not null => Parity.Even,
            var other => other ?? Parity.None,
        };
        _port.StopBits = settings.StopBits ?? StopBits.One;
        _port.Handshake = settings.Handshake ?? Handshake.None;
        if (!_port.IsOpen)
        {
            _port.Open();
        }
    });

    // A device without modem lines is no error, unless RTS has to switch.
    private void SetModemLines(SerialSettings settings)
    {
        IgnoreLoss(() => _port.DtrEnable = settings.Dtr ?? true);
        if (!settings.UsesHardwareHandshake && !settings.UsesKernelRs485)
        {
            IgnoreLoss(() => _port.RtsEnable = settings.Rts is null or RtsControl.On);
        }
    }

    private void SetDirectionControl(SerialSettings settings)
    {
        // A mode that the system itself turned on is left alone.
        if (settings.UsesKernelRs485 || _inKernelRs485)
        {
            (_terminal ?? throw new IOException("the kernel's RS-485 mode exists only on Linux")).SetRs485(settings);
            _inKernelRs485 = settings.UsesKernelRs485;
        }

        if (settings.Rts == RtsControl.WhileSending)
        {
            SetRts(false);
        }
    }
}
