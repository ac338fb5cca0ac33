using CsCheck;

namespace Dnp3Outstation.Tests.Properties;

internal static class Property
{
    /// <summary>
    /// Tries the same seeded cases on every run, and shrinks the first that fails. With CsCheck_Time=SECONDS or CsCheck_Seed in the
    /// environment, CsCheck chooses the cases instead.
    /// </summary>
    public static void AlwaysHolds<T>(this Gen<T> generator, Action<T> assert, int cases = 500)
    {
        if (Check.Time > 0 || Check.Seed is not null)
        {
            generator.Sample(assert);
            return;
        }

        var random = new PCG(1, 1815);
        for (var n = 0; n < cases; n++)
        {
            var seed = random.ToString();
            try
            {
                assert(generator.Generate(random, null, out _));
            }
            catch
            {
                generator.Sample(assert, seed: seed, iter: 20_000, threads: 1);
                throw;
            }
        }
    }
}
