using AuctionPlatform.Embedded;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Docs;

/// <summary>
/// Runs each guide's samples marked <c>sh</c>, in order. Each line of a <c>text</c> sample must be among those that the
/// commands before it printed.
/// </summary>
public sealed class GuideTests(Platform platform, ITestOutputHelper transcript) : IDisposable
{
    private const string FirstPage = "start.md";
    private const string OperatorsGuide = "operate.md";

    private readonly Scratch _folder = new();
    private readonly JumpingClock _clock = new();

    public static TheoryData<string> Guides =>
        [.. new DirectoryInfo(Page.Guides).GetFiles().Select(file => file.Name).Except([FirstPage, OperatorsGuide])];

    [Theory]
    [MemberData(nameof(Guides))]
    public async Task A_guides_commands_succeed_and_print_what_it_says(string guide)
    {
        SkipWithoutTools();
        await using var node = await platform.StartNodeAsync(_clock);

        await FollowAsync(guide, node);
    }

    [Fact]
    public async Task The_operators_commands_succeed_on_a_node_with_a_folder_of_its_own()
    {
        SkipWithoutTools();
        var data = new DataFolder(_folder.PathOf("node"));
        using var claim = data.Lock();
        _folder.Write("node/master.key", TestNode.MasterKeyText);
        await using var postgres = await EmbeddedPostgres.StartAsync(data, TestContext.Current.CancellationToken);
        await using var node = await TestNode.StartAsync(postgres.ConnectionString);

        await FollowAsync(OperatorsGuide, node);
    }

    public void Dispose() => _folder.Dispose();

    private static void SkipWithoutTools()
    {
        var folders = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator);
        foreach (var tool in (string[])["bash", "curl", "jq"])
        {
            Assert.SkipUnless(folders.Any(folder => File.Exists(Path.Combine(folder, tool))), $"It needs {tool}.");
        }
    }

    private static IEnumerable<string> Lines(string text) =>
        text.Split('\n').Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)));

    private async Task FollowAsync(string guide, TestNode node)
    {
        var samples = new Page(Path.Combine(Page.Guides, guide)).Samples.ToList();
        using var shell = new ReadersShell(_folder, node, _clock);
        var printed = "";
        foreach (var sample in samples.Where(sample => sample.Label != "sh not-run"))
        {
            if (sample.Label == "sh")
            {
                transcript.WriteLine(sample.Text);
                printed = await shell.RunAsync(sample.Text);
                transcript.WriteLine(printed);
                continue;
            }

            Assert.Equal("text", sample.Label);
            Assert.All(Lines(sample.Text), line => Assert.Contains(line, Lines(printed)));
        }

        Assert.Contains(samples, sample => sample.Label == "text");
    }
}
