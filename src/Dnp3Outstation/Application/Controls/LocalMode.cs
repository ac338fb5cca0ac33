using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>Whether controls are locked out. The application, a setting and a switch can each lock them.</summary>
internal sealed class LocalMode(Station station)
{
    private Point? _switch;
    private bool _isInverted;

    public bool IsOn => station.Context.IsLocal || station.Options.Local || (_switch is { } input && SaysLocal(input));

    public void Set(bool isOn) => station.Context.IsLocal = isOn;

    public bool IsSwitch(Point point) => point == _switch;

    /// <exception cref="ArgumentException">There is no such input.</exception>
    public void Watch(LocalSwitch? setting)
    {
        _switch = setting?.FindIn(station.Database.Map);
        _isInverted = setting?.Inverted == true;
    }

    private bool SaysLocal(Point input)
    {
        var sample = station.Database.TrueValueOf(input);
        var isKnown = ((Quality)sample.Flags & (Quality.Online | Quality.Restart | Quality.CommLost)) == Quality.Online;
        return !isKnown || (sample.Value != 0) != _isInverted;
    }
}
