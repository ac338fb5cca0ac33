using System.Diagnostics.CodeAnalysis;
using Dnp3Outstation.Channels;

namespace Dnp3Outstation.Serial;

/// <summary>
/// Serves masters on an RS-232 or RS-485 line, and reopens the device when it disappears and returns. The user's settings override a device
/// profile's defaults, and changes made while it runs override both.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The base class disposes of each stream that is opened for it.")]
public sealed class SerialChannel : LineChannel
{
    // _wanted is what has been asked for, and _working is what the device last took. They differ from a change until the line applies it or
    // is opened again. If the device refuses, _wanted goes back to _working.

    private readonly Lock _lock = new();
    private volatile Layers _wanted;
    private Layers _working;
    private SerialLineStream? _line;

    /// <summary>Checks the settings. The device is opened when the outstation starts.</summary>
    /// <param name="path">The device, such as <c>/dev/ttyUSB0</c> or <c>COM3</c>. It is also the channel's default name.</param>
    /// <param name="settings">The user's settings, or null for none.</param>
    /// <param name="options">The channel's name, reopening and queue, or null for the defaults.</param>
    /// <exception cref="ArgumentException">The path, a setting or an option is not valid.</exception>
    public SerialChannel(string path, SerialSettings? settings = null, LineOptions? options = null)
        : base(SerialLine.CheckPath(path), options)
    {
        Path = path;
        UserSettings = (settings ?? new()).Validated();
        _wanted = new(Defaults: new(), Changes: new(), UserSettings);
        _working = _wanted;
    }

    /// <summary>The device.</summary>
    public string Path { get; }

    /// <summary>The settings as the user gave them. Those that are null were left open.</summary>
    public SerialSettings UserSettings { get; }

    /// <summary>The effective settings: the defaults, the user's settings and any later changes, combined.</summary>
    public SerialSettings Settings => _wanted.Combined;

    /// <inheritdoc/>
    protected override TimeSpan? DefaultFrameSilence => Settings.SilenceEndingFrame();

    /// <summary>Replaces the defaults, which count only where the user gave nothing. They take effect as a change does.</summary>
    /// <exception cref="ArgumentException">The resulting settings are not valid. Nothing is changed.</exception>
    public void SetDefaults(SerialSettings defaults)
    {
        lock (_lock)
        {
            Combine(defaults, _wanted.Changes);
        }
    }

    /// <summary>
    /// Overrides the settings that are not null, and keeps earlier changes to the others. An open line changes a quarter of a second
    /// later, between transmissions, so the answer to the request that asked for it goes out as before. If the device refuses, that is
    /// logged and it is reopened with the settings that it had.
    /// </summary>
    /// <param name="changes">The settings to override.</param>
    /// <param name="delay">The wait instead of that quarter of a second, for a device with a rule of its own.</param>
    /// <exception cref="ArgumentException">The resulting settings are not valid. Nothing is changed.</exception>
    public void Change(SerialSettings changes, TimeSpan? delay = null)
    {
        ArgumentNullException.ThrowIfNull(changes);
        Setting.InRange(nameof(delay), delay.GetValueOrDefault(), TimeSpan.Zero, TimeSpan.FromMinutes(1));
        lock (_lock)
        {
            Combine(_wanted.Defaults, changes.WithDefaults(_wanted.Changes), delay);
        }
    }

    /// <inheritdoc/>
    protected override ValueTask<Stream> OpenStreamAsync(TimeProvider time, CancellationToken cancellationToken)
    {
        lock (_lock)
        {
            _line = new SerialLineStream(SerialDevice.Open(Path, Settings), Settings, time);
            _working = _wanted;
            return ValueTask.FromResult<Stream>(_line);
        }
    }

    /// <inheritdoc/>
    protected override TimeSpan TimeToSend(int octets) => Settings.TimeToSend(octets);

    private void Combine(SerialSettings defaults, SerialSettings changes, TimeSpan? delay = null)
    {
        var before = Settings;
        _wanted = new(defaults, changes, changes.WithDefaults(UserSettings).WithDefaults(defaults).Validated());
        if (Settings != before)
        {
            _ = _line?.ChangeAsync(ApplyLatest, delay);
        }
    }

    private SerialSettings ApplyLatest(ISerialDevice device)
    {
        lock (_lock)
        {
            try
            {
                device.Apply(Settings);
                _working = _wanted;
                return Settings;
            }
            catch (IOException)
            {
                _wanted = _working;
                throw;
            }
        }
    }

    private sealed record Layers(SerialSettings Defaults, SerialSettings Changes, SerialSettings Combined);
}
