using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using AuctionPlatform.Cli;

namespace AuctionPlatform.Server.Tests.Docs;

public sealed partial class PageTests
{
    private static readonly List<Page> Pages = Page.All();

    [Fact]
    public void Every_relative_link_leads_to_a_file_and_every_anchor_to_a_heading()
    {
        var links = Pages.SelectMany(RelativeLinks).ToList();

        Assert.Contains(links, link => link.Anchor is not null);
        var broken = links.Where(link => !Resolves(link)).Select(link => $"{link.From.Name}: {link.Url}").ToList();
        Assert.True(broken is [], string.Join('\n', broken));
    }

    [Fact]
    public void The_readme_links_to_every_page()
    {
        var readme = Pages.Single(page => page.Name == "README.md");
        var linked = RelativeLinks(readme).Select(link => link.File).Append(readme.FullPath);

        Assert.Empty(Pages.Select(page => page.FullPath).Except(linked));
    }

    [Fact]
    public void Every_command_in_a_sample_has_only_flags_that_the_program_takes()
    {
        var commands = Pages
            .SelectMany(page => page.Samples)
            .Where(sample => sample.Label is "sh" or "sh not-run")
            .SelectMany(sample => Command().Matches(sample.Text.Replace("\\\n", " ", StringComparison.Ordinal)))
            .Select(match => match.Groups["arguments"].Value)
            .ToList();

        Assert.Contains(commands, command => command.StartsWith("serve --", StringComparison.Ordinal));
        Assert.All(commands, command =>
        {
            var words = CommandLineParser.SplitCommandLine(command).ToList();
            var parsed = Program.Commands().Parse(words);
            var flags = parsed.Tokens.Where(token => token.Type == TokenType.Option).Select(token => token.Value);
            Assert.Empty(parsed.CommandResult.Command.Subcommands);
            Assert.Equal(words.Where(word => word.StartsWith("--", StringComparison.Ordinal)), flags);
        });
    }

    private static IEnumerable<Link> RelativeLinks(Page page) =>
        page.Links.Where(url => !url.Contains("://", StringComparison.Ordinal)).Select(url => new Link(page, url));

    private static bool Resolves(Link link) =>
        link.Anchor is null
            ? Path.Exists(link.File)
            : Pages.Exists(page => page.FullPath == link.File && page.Anchors.Contains(link.Anchor));

    [GeneratedRegex(@"(?:^(?:\w+=\S* )*|\$\()auction (?<arguments>[^|&<>#;\n]+)", RegexOptions.Multiline)]
    private static partial Regex Command();

    private sealed record Link(Page From, string Url)
    {
        public string File =>
            Url.StartsWith('#')
                ? From.FullPath
                : Path.GetFullPath(Url.Split('#')[0], Path.GetDirectoryName(From.FullPath)!);

        public string? Anchor => Url.Split('#').ElementAtOrDefault(1);
    }
}
