using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Modbus;
using static Dnp3Outstation.Modbus.Tests.Ime.LogBench;

namespace Dnp3Outstation.Modbus.Tests.Ime;

public sealed class LogReaderTests
{
    public static MatrixTheoryData<bool, SeekForm, EndOfLog> EveryForm =>
        new([true, false], Enum.GetValues<SeekForm>(), Enum.GetValues<EndOfLog>());

    public static MatrixTheoryData<SeekForm, EndOfLog> EveryMovingCursor => new(Enum.GetValues<SeekForm>(), Enum.GetValues<EndOfLog>());

    [Theory]
    [MemberData(nameof(EveryForm))]
    public void A_growing_log_is_read_once_and_in_order_whatever_its_cursor_and_end(bool moves, SeekForm seek, EndOfLog end)
    {
        foreach (var (log, seconds) in new[] { (ImeLog.RealTime, 1), (ImeLog.RealTime, 10), (ImeLog.Energy, 300) })
        {
            using var bench = new LogBench(new ModuleForm(moves, seek, end), log);
            bench.Device.Loss = 0.1;
            var reader = bench.Reader();
            foreach (var count in new[] { 0, 1, 0, 1, 21, 1, 8, 0, 2 })
            {
                bench.Add(June.AddSeconds(bench.Logged.Count * seconds), count, seconds);
                Shape(bench.Drain(reader)).Should().Equal(bench.Logged.TakeLast(count));
            }
        }
    }

    [Theory]
    [MemberData(nameof(EveryMovingCursor))]
    public void Both_passes_of_the_repeated_hour_arrive_with_their_own_times(SeekForm seek, EndOfLog end)
    {
        foreach (var (log, seconds) in new[] { (ImeLog.RealTime, 120), (ImeLog.Energy, 300), (ImeLog.Energy, 600) })
        {
            foreach (var steady in new[] { false, true })
            {
                using var bench = new LogBench(new ModuleForm(true, seek, end), log);
                bench.Device.Loss = 0.1;
                bench.Add(ClocksGoBack.AddHours(-2), 4 * 3600 / seconds, seconds, steady);
                Shape(bench.Drain(bench.Reader())).Should().Equal(bench.Logged);
            }
        }
    }

    [Theory]
    [MemberData(nameof(EveryMovingCursor))]
    public void A_reader_restarted_after_each_record_follows_the_repeated_hour_as_it_happens(SeekForm seek, EndOfLog end)
    {
        foreach (var (log, minutes) in new[] { (ImeLog.RealTime, 5), (ImeLog.Energy, 5), (ImeLog.Energy, 10), (ImeLog.Energy, 15) })
        {
            using var bench = new LogBench(new ModuleForm(true, seek, end), log);
            bench.Device.Loss = 0.1;
            var stored = ImeLogPlace.Beginning.ToString();
            for (var minute = -90; minute < 90; minute += minutes)
            {
                bench.Add(ClocksGoBack.AddMinutes(minute), 1, steady: true);
                ImeLogPlace.TryParse(stored, out var place).Should().BeTrue();
                var entries = bench.Drain(bench.Reader(place));
                Shape(entries).Should().Equal([bench.Logged[^1]], "of minute {0} in the {1} log, every {2} minutes", minute, log, minutes);
                stored = entries[0].Place.ToString();
            }
        }
    }

    [Theory]
    [InlineData(SeekForm.Inclusive, 60)]
    [InlineData(SeekForm.Exclusive, 60)]
    [InlineData(SeekForm.WholePages, 60)]
    [InlineData(SeekForm.FromNewest, 120)]
    public void What_a_fixed_cursor_cannot_reach_of_the_repeated_hour_is_a_reported_gap_and_nothing_is_misdated(SeekForm seek, int minutes)
    {
        using var bench = new LogBench(new ModuleForm(CursorMoves: false, seek));
        bench.Add(ClocksGoBack.AddHours(-2), 240, 60);
        var entries = bench.Drain(bench.Reader());
        Shape(entries).Should().BeSubsetOf(bench.Logged).And.OnlyHaveUniqueItems().And.BeInAscendingOrder(entry => entry.Time);
        entries.Count.Should().BeGreaterThanOrEqualTo(240 - minutes);
        entries.Single(entry => entry.Time == ClocksGoBack.AddHours(1)).MayFollowGap.Should().BeTrue();
    }

    [Fact]
    public void The_hour_that_spring_skips_is_no_gap()
    {
        using var bench = new LogBench();
        bench.Add(new DateTimeOffset(2026, 3, 29, 0, 30, 0, TimeSpan.Zero), 60, 60);
        var entries = bench.Drain(bench.Reader());
        Shape(entries).Should().Equal(bench.Logged);
        entries.Should().NotContain(entry => entry.MayFollowGap);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(45)]
    [InlineData(86_400)]
    public void Records_made_after_the_clock_was_set_back_are_not_taken_for_old_ones(int seconds)
    {
        using var bench = new LogBench();
        bench.Device.Loss = 0.1;
        bench.Add(June, 20);
        var reader = bench.Reader();
        var entries = bench.Drain(reader);
        for (var i = 20; i < 40; i++)
        {
            bench.Add(June.AddSeconds((i * 10) - seconds), 1);
            entries.AddRange(bench.Drain(reader));
        }

        Shape(entries).Should().Equal(bench.Logged);
    }

    [Fact]
    public void Reading_goes_on_after_the_log_is_erased_and_the_clock_set_far_back()
    {
        using var bench = new LogBench();
        bench.Add(June.AddYears(4), 5);
        var reader = bench.Reader();
        bench.Drain(reader);
        bench.Log.Records.Clear();
        bench.Add(June, 3);
        Shape(bench.Drain(reader)).Should().Equal(bench.Logged.TakeLast(3));
        bench.Warnings.Should().ContainSingle().Which.Should().Contain("erased");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(12)]
    public void With_no_load_the_very_same_records_after_each_of_two_time_corrections_all_arrive(int intervals)
    {
        using var bench = new LogBench(log: ImeLog.Energy);
        var reader = bench.Reader();
        List<ImeLogEntry> entries = [];
        for (var n = 0; n < 50; n++)
        {
            var corrections = (n > 14 ? 1 : 0) + (n > 17 ? 1 : 0);
            bench.Add(June.AddMinutes(15 * (n - (corrections * intervals))), 1, steady: true);
            entries.AddRange(bench.Drain(reader));
        }

        Shape(entries).Should().Equal(bench.Logged);
    }

    [Fact]
    public void A_newest_record_that_the_module_has_lost_does_not_bring_the_old_ones_again()
    {
        using var bench = new LogBench();
        bench.Add(June, 10);
        var reader = bench.Reader();
        bench.Drain(reader);
        bench.Log.Records.RemoveRange(8, 2);
        bench.Add(June.AddMinutes(10), 2);
        Shape(bench.Drain(reader)).Should().Equal(bench.Logged.TakeLast(2));
    }

    [Fact]
    public void Reading_goes_on_after_a_record_dated_years_ahead_has_been_overwritten()
    {
        using var bench = new LogBench();
        bench.Add(June.AddYears(9), 1);
        bench.Add(June, 10);
        var reader = bench.Reader();
        bench.Drain(reader);
        bench.Log.Records.RemoveRange(0, 3);
        bench.Add(June.AddMinutes(5), 3);
        Shape(bench.Drain(reader)).Should().Equal(bench.Logged.TakeLast(3));
    }

    [Fact]
    public void A_cursor_that_a_restart_of_the_module_sets_back_repeats_nothing()
    {
        for (var page = 1; page < 30; page++)
        {
            using var bench = new LogBench();
            bench.Add(June, 6);
            bench.Add(June.AddHours(-1), 14);
            bench.Device.OnRequest = address => bench.Log.Cursor = address == 0x5010 && bench.Log.PagesRead == page ? 0 : bench.Log.Cursor;
            var reader = bench.Reader();
            Shape([.. bench.Drain(reader), .. bench.Drain(reader)]).Should().Equal(bench.Logged, "the restart was before page {0}", page);
        }
    }

    [Fact]
    public void A_fixed_cursor_behind_a_clock_that_went_back_is_given_as_the_reason_for_an_early_end()
    {
        using var bench = new LogBench(new ModuleForm(CursorMoves: false));
        bench.Add(June, 3);
        bench.Add(June.AddHours(-1), 5);
        var reader = bench.Reader();
        Shape(bench.Drain(reader)).Should().Equal(bench.Logged.Take(4));
        reader.IncompleteReason.Should().Contain("cursor does not move");
    }

    [Fact]
    public void A_first_read_starts_at_its_date()
    {
        using var bench = new LogBench(new ModuleForm(Seek: SeekForm.Exclusive));
        bench.Add(June, 20);
        Shape(bench.Drain(bench.Reader(ImeLogPlace.From(new DateTime(2026, 6, 1, 12, 1, 0))))).Should().Equal(bench.Logged.Skip(6));
    }

    [Theory]
    [InlineData(2, 0, 6)]
    [InlineData(2, 30, 6)]
    [InlineData(3, 0, 18)]
    public void Only_a_first_read_from_within_the_repeated_hour_starts_with_that_hour(int hour, int minute, int skipped)
    {
        using var bench = new LogBench();
        bench.Add(ClocksGoBack.AddHours(-2), 24, 600);
        var place = ImeLogPlace.From(new DateTime(2026, 10, 25, hour, minute, 0));
        Shape(bench.Drain(bench.Reader(place))).Should().Equal(bench.Logged.Skip(skipped));
    }

    [Fact]
    public void Records_overwritten_before_they_were_read_are_a_reported_gap()
    {
        using var bench = new LogBench();
        bench.Add(June, 5);
        var reader = bench.Reader();
        bench.Drain(reader);
        bench.Add(June.AddSeconds(50), 10);
        bench.Log.Records.RemoveRange(0, 12);
        bench.Drain(reader).Select(entry => entry.MayFollowGap).Should().Equal(true, false, false);
    }

    [Fact]
    public void A_cursor_that_someone_else_moved_loses_nothing()
    {
        using var bench = new LogBench();
        bench.Add(June, 30);
        bench.Device.OnRequest = address => bench.Log.Cursor += address == 0x5010 && bench.Log.PagesRead == 5 ? 10 : 0;
        Shape(bench.Drain(bench.Reader())).Should().Equal(bench.Logged);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_record_with_an_invalid_date_is_logged_once_and_left_out(bool moves)
    {
        using var bench = new LogBench(new ModuleForm(moves), ImeLog.Energy);
        bench.Add(June, 20, 300);
        bench.Log.Records[7].Octets[1] = 0x13;
        Shape(bench.Drain(bench.Reader())).Should().Equal(bench.Logged.Where(record => record.Value != 7));
        bench.Warnings.Should().ContainSingle().Which.Should().Contain("011326123500");
    }

    [Theory]
    [InlineData(2, ImeField.CurrentL1)]
    [InlineData(0, ImeField.VoltageL1)]
    public void A_record_type_changed_behind_the_readers_back_gives_no_wrong_value(ushort type, ImeField first)
    {
        using var bench = new LogBench();
        bench.Device.Set(0x5141, 3);
        bench.Add(June, 3);
        var reader = bench.Reader();
        bench.Drain(reader);
        bench.Log.Records.Clear();
        bench.Device.Set(0x5141, type);
        bench.Add(June.AddMinutes(1), 1);
        bench.Drain(reader).Should().ContainSingle().Which.Record.Counts.First().Should().Be(KeyValuePair.Create(first, 3u));
    }

    [Fact]
    public void Silence_is_an_error_and_never_the_end_of_the_log()
    {
        using var bench = new LogBench();
        bench.Add(June, 4);
        var reader = bench.Reader();
        bench.Drain(reader);
        bench.Add(June.AddMinutes(1), 4);
        bench.Device.Silent = true;
        bench.Invoking(b => b.Drain(reader)).Should().Throw<ModbusException>();
        reader.IsAtEnd.Should().BeFalse();
        bench.Device.Silent = false;
        Shape(bench.Drain(reader)).Should().Equal(bench.Logged.Skip(4));
    }

    [Fact]
    public void A_place_stored_by_the_first_version_is_still_found()
    {
        using var bench = new LogBench(log: ImeLog.Energy);
        bench.Add(June, 3, 300);
        ImeLogPlace.TryParse("1 2026-06-01T12:05:00 1780308300 FA3B49E9201DFF80 0 2026-06-01T12:05:00 2026-06-01T12:05:00", out var place)
            .Should().BeTrue();
        bench.Drain(bench.Reader(place)).Should().ContainSingle().Which.MayFollowGap.Should().BeFalse();
    }

    [Theory]
    [InlineData(null)]
    [InlineData("2 2026-06-01T12:05:00 0 0 0 2026-06-01T12:05:00 2026-06-01T12:05:00")]
    [InlineData("1 0001-01-01T00:00:00 0 0 0 2026-06-01T12:05:00 2026-06-01T12:05:00")]
    public void Other_text_is_not_a_place(string? text) => ImeLogPlace.TryParse(text, out _).Should().BeFalse();
}
