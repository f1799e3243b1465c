using System.CommandLine;
using System.CommandLine.Invocation;

namespace AuctionPlatform.Cli.Tests;

public sealed class FrameTests
{
    [Fact]
    public async Task Every_help_ends_with_an_example()
    {
        foreach (var name in Descendants(Program.Commands()).Select(Examples.FullName))
        {
            var help = await Run.Auction([.. name.Split(' ')[1..], "--help"]);
            Assert.Contains(name, help.Succeeded().Output.Split("Examples:")[1]);
        }
    }

    [Fact]
    public void Every_example_is_a_valid_command_line()
    {
        var root = Program.Commands();
        var examples = Descendants(root).Skip(1).SelectMany(Examples.Of);

        Assert.All(examples, example =>
        {
            var arguments = example[(example.IndexOf("auction ", StringComparison.Ordinal) + "auction ".Length)..]
                .Split(" > ")[0];
            Assert.IsNotType<ParseErrorAction>(root.Parse(arguments).Action);
        });
    }

    [Fact]
    public async Task A_data_folder_is_not_ignored_in_silence_when_a_variable_names_a_database()
    {
        string[] restore = ["restore", "no-such.backup", "--data", "no-such-folder"];

        var overruled = await Run.Of(
            Program.Commands(),
            restore,
            variables: new() { ["AUCTION_DATABASE"] = "Host=127.0.0.1" }
        );
        var heeded = await Run.Auction(restore);

        overruled.Failed(2, "--data is ignored", "AUCTION_DATABASE", "There is no file");
        Assert.Equal("There is no file no-such.backup.\n", heeded.Error);
    }

    [Theory]
    [InlineData("frobnicate", "'frobnicate'")]
    [InlineData("fail", "'file' missing")]
    [InlineData("fail --quiet", "'--quiet'")]
    [InlineData("fail --colour red", "'--colour'")]
    public async Task Bad_usage_exits_2_and_names_the_cause(string line, string cause)
    {
        var run = await Run.Of(Throwing(new InvalidOperationException("Not reached.")), line.Split(' '));

        run.Failed(2, cause, "--help");
        Assert.Empty(run.Output);
    }

    [Fact]
    public async Task A_failure_is_a_sentence_with_its_exit_code()
    {
        Assert.Equal(
            new Run(2, "", "No good.\n"),
            await Run.Of(Throwing(new CommandException("No good.")), ["fail", "x"])
        );
        Assert.Equal(
            new Run(1, "", "Odd \\u001b[2J.\n"),
            await Run.Of(Throwing(new InvalidOperationException("Odd \e[2J.")), ["fail", "x"])
        );
    }

    [Fact]
    public async Task Where_libsodium_cannot_be_loaded_the_runtime_that_it_needs_is_named()
    {
        var missing = new DllNotFoundException("Unable to load DLL 'libsodium' or one of its dependencies.");
        var failure = new TypeInitializationException("NSec", new PlatformNotSupportedException("No.", missing));

        (await Run.Of(Throwing(failure), ["fail", "x"])).Failed(1, "libsodium", "Visual C++");
    }

    [Fact]
    public async Task Progress_shows_only_on_a_terminal_and_leaves_no_trace()
    {
        static Shell Watched(StringWriter error, bool isTerminal) =>
            new()
            {
                Input = Stream.Null,
                Variable = _ => null,
                Error = error,
                ErrorIsTerminal = isTerminal,
            };
        var (terminal, pipe) = (new StringWriter(), new StringWriter());

        using (new ProgressLine(Watched(pipe, isTerminal: false), "Counting", 9))
        using (var progress = new ProgressLine(Watched(terminal, isTerminal: true), "Counting", 9))
        {
            progress.Advance(4);
            await Testing.Wait.UntilAsync("the line is drawn a few times", () =>
                terminal.GetStringBuilder().Length > 60
            );
        }

        Assert.Matches(@"\rCounting: 4 of 9 \(\d+ s\)\r +\r\z", $"{terminal}");
        Assert.Empty($"{pipe}");
    }

    [Fact]
    public void A_table_aligns_wide_characters_and_disarms_control_characters()
    {
        var table = new TextTable("Name", ">Sum");
        table.Add("東京", "1");
        table.Add("a\nb\a", "1000");

        Assert.Equal(
            """
            Name         Sum
            ----         ---
            東京           1
            a\nb\u0007  1000
            """,
            table.ToString(),
            ignoreLineEndingDifferences: true
        );
    }

    private static IEnumerable<Command> Descendants(Command command) =>
        command.Subcommands.SelectMany(Descendants).Prepend(command);

    private static RootCommand Throwing(Exception error)
    {
        var command = new Command("fail") { new Argument<string>("file") };
        command.SetAction(int (_) => throw error);
        return [command];
    }
}
