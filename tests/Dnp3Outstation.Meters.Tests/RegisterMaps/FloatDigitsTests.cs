using System.Globalization;
using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.Tests.RegisterMaps;

public sealed class FloatDigitsTests
{
    [Theory]
    [InlineData(229.9f, 229.9)]
    [InlineData(-0.001f, -0.001)]
    [InlineData(49.98765f, 49.98765)]
    [InlineData(1e-20f, 1e-20)]
    [InlineData(1e10f, 10_000_000_000)]
    [InlineData(float.NegativeInfinity, double.NegativeInfinity)]
    [InlineData(float.NaN, double.NaN)]
    public void A_float_is_the_decimal_that_was_meant(float value, double meant) => FloatDigits.AsWritten(value).Should().Be(meant);

    [Fact]
    public void Floats_of_every_size_agree_with_the_shortest_text_that_the_runtime_writes()
    {
        var random = new Random(1);
        var floats =
            from exponent in Enumerable.Range(0, 150)
            from n in Enumerable.Range(0, 1000)
            from fraction in new[] { n, 0x7FFFFF - n, n << 13, random.Next(1 << 23) }
            select BitConverter.Int32BitsToSingle(((n % 2) << 31) | (exponent << 23) | fraction);

        floats.Where(value => FloatDigits.AsWritten(value) != ThroughText(value)).Take(5).Should().BeEmpty();
    }

    private static double ThroughText(float value) =>
        double.Parse(value.ToString("R", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
