namespace Dnp3Outstation.Channels;

/// <summary>Checks of channel options.</summary>
internal static class Setting
{
    public static void InRange<T>(T value, T least, T most, string name)
        where T : IComparable<T>
    {
        if (value.CompareTo(least) < 0 || value.CompareTo(most) > 0)
        {
            throw new ArgumentException($"{name} is {value}, but must be from {least} to {most}.");
        }
    }

    public static void Duration(TimeSpan value, string name) => InRange(value, TimeSpan.FromMilliseconds(1), TimeSpan.FromDays(1), name);
}
