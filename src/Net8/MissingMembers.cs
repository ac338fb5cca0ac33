using System.Numerics;
using System.Runtime.CompilerServices;

namespace Dnp3Outstation;

/// <summary>Members of later versions of .NET that the libraries use, for .NET 8.</summary>
internal static class MissingMembers
{
    public static void AddRange<T>(this List<T> list, T first, T second, params ReadOnlySpan<T> more) =>
        list.AddRange([first, second, .. more]);

    public static bool EndsWith<T>(this ReadOnlySpan<T> span, T value)
        where T : IEquatable<T> => !span.IsEmpty && span[^1].Equals(value);

    public static IEnumerable<(int Index, T Item)> Index<T>(this IEnumerable<T> items) => items.Select((item, index) => (index, item));

    extension(double)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static T ConvertToIntegerNative<T>(double value)
            where T : IBinaryInteger<T> => T.CreateTruncating((long)value);
    }
}
