using AuctionPlatform.Testing;
using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace AuctionPlatform.Server.Tests.Docs;

/// <summary>A Markdown file of the checkout, read as GitHub reads it.</summary>
internal sealed class Page(string path)
{
    private static readonly MarkdownPipeline Dialect = new MarkdownPipelineBuilder()
        .UsePipeTables()
        .UseAutoIdentifiers(AutoIdentifierOptions.GitHub)
        .Build();

    private readonly MarkdownDocument _document = Markdown.Parse(File.ReadAllText(path), Dialect);

    public static string Guides { get; } = Path.Combine(Repository.Root, "docs", "guides");

    public string FullPath => path;

    public string Name => Path.GetRelativePath(Repository.Root, path);

    public IEnumerable<string> Links => _document.Descendants<LinkInline>().Select(link => link.Url!);

    public IEnumerable<string?> Anchors =>
        _document.Descendants<HeadingBlock>().Select(heading => heading.GetAttributes().Id);

    public IEnumerable<CodeSample> Samples =>
        _document
            .Descendants<FencedCodeBlock>()
            .Select(block => new CodeSample($"{block.Info} {block.Arguments}".Trim(), $"{block.Lines}"));

    /// <summary>The README and every page of the docs.</summary>
    public static List<Page> All() =>
        [
            new(Path.Combine(Repository.Root, "README.md")),
            .. Directory
                .EnumerateFiles(Path.Combine(Repository.Root, "docs"), "*.md", SearchOption.AllDirectories)
                .Where(file => !file.Contains("node_modules", StringComparison.Ordinal))
                .Select(file => new Page(file)),
        ];
}

/// <param name="Label">What follows the opening fence, such as <c>sh</c> or <c>sh not-run</c>.</param>
/// <param name="Text">The lines between the fences.</param>
internal sealed record CodeSample(string Label, string Text);
